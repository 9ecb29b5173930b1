//! The report as text: a line for each finding, then each in full, then the counts and the advice.

use std::fmt::{self, Formatter};

use super::case;
use super::coverage::Sizes;
use super::summary::{Conclusion, Report};
use crate::format::text::{counted, excerpt, printable, wrapped};
use crate::model::Ask;
use crate::validate::declared::Capabilities;
use crate::validate::explain::{Counterexample, Diagnosis, Finding, Repeat, Shown};
use crate::validate::protocol::hello;
use crate::validate::subject::{Fault, Host};

const WIDTH: usize = 96;

impl fmt::Display for Report {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}", self.headline())?;
        if self.conclusion() == Conclusion::NothingCompared {
            for gap in self.gaps() {
                writeln!(f, "  because    {gap}")?;
            }
        }
        let standing = self.findings.iter().filter(|finding| finding.may_follow_from.is_none());
        for (index, finding) in standing.clone().enumerate() {
            writeln!(f, "  {}. {finding}", index + 1)?;
            let followers = self.followers(index).count();
            if followers > 0 {
                writeln!(
                    f,
                    "     and {} that may be the same bug",
                    counted(followers, "more finding")
                )?;
            }
        }
        self.write_known(f)?;
        for (index, finding) in standing.enumerate() {
            write!(f, "\n--- {}. {}\n\n{}", index + 1, finding.title(), self.details(finding))?;
            self.write_followers(f, index)?;
        }
        let Some(declared) = &self.declared else { return Ok(()) };
        if !self.findings.is_empty() {
            writeln!(f)?;
        }
        self.write_counts(f, declared)?;
        let flags = self.flags.words().join(" ");
        if !flags.is_empty() {
            let place = match self.host {
                Host::Process => "in hello, or with these flags",
                Host::Library => "with these flags",
                Host::Rust => "in `capabilities`, as these flags would",
            };
            writeln!(f, "\nIf you intend all this, declare it {place}:\n  {flags}")?;
        }
        Ok(())
    }
}

impl Report {
    /// Returns the findings that may follow from the one at `index`, with their numbers.
    fn followers(&self, index: usize) -> impl Iterator<Item = (usize, &Finding)> {
        (1..).zip(&self.findings).filter(move |(_, finding)| finding.may_follow_from == Some(index))
    }

    fn write_followers(&self, f: &mut Formatter, index: usize) -> fmt::Result {
        if self.followers(index).next().is_some() {
            writeln!(f, "\nThese may be the same bug; mend that and run again:")?;
        }
        for (number, finding) in self.followers(index) {
            writeln!(f, "  {number}. {finding}")?;
            if let Some(replay) = &finding.replay {
                writeln!(f, "     {}", printable(replay))?;
            }
        }
        Ok(())
    }

    fn write_counts(&self, f: &mut Formatter, declared: &Capabilities) -> fmt::Result {
        let coverage = &self.coverage;
        let rules = match self.tried_under[..] {
            [only] => format!("{{{only}}}"),
            _ => counted(self.tried_under.len(), "rule set"),
        };
        let offsets = if declared.limits.offsets { "with" } else { "without" };
        let sets = counted(coverage.cases, "set");
        writeln!(f, "  tried      {sets} under {rules}, {offsets} offsets, seed {}", self.seed)?;
        let compared =
            |op| format!("{} {}", coverage.compared_by_op.get(&op).unwrap_or(&0), op.word());
        let compared: Vec<_> = declared.ops.iter().copied().map(compared).collect();
        writeln!(f, "  compared   {}", compared.join(", "))?;
        if coverage.sizes.most_tasks > 0 {
            writeln!(f, "  largest    {}", sizes(coverage.sizes))?;
        }
        if coverage.deepest > 0 {
            writeln!(f, "  deepest    {}", counted(coverage.deepest, "hyperperiod"))?;
        }
        for (reason, count) in &coverage.skip_reasons {
            writeln!(f, "  skipped    {count}: {reason}")?;
        }
        for (why, count) in &coverage.not_asked {
            writeln!(f, "  not asked  {count}: {}", why.reason())?;
        }
        for untested in self.untested() {
            writeln!(f, "  untested   {}", untested.text)?;
        }
        for warning in self.all_warnings() {
            writeln!(f, "  warning    {warning}")?;
        }
        if let Some(why) = self.cut_short() {
            writeln!(f, "  cut short  {why}; there may be more findings")?;
        }
        Ok(())
    }

    /// Describes one finding in full, in paragraphs.
    pub(super) fn details(&self, finding: &Finding) -> String {
        let mut paragraphs = Vec::new();
        let request = match &finding.shown {
            Shown::AtHello(_) | Shown::AtRestart(_) => hello().line(),
            Shown::AtExit(_) => "none: the run had ended".into(),
            Shown::Case(example) => {
                if example.failure.exchange.request.ask != Ask::Distance {
                    paragraphs.push(case::task_set(&example.failure.exchange.request));
                }
                paragraphs.push(case::wrong_answer(&example.failure.exchange));
                case::request_line(&example.failure.exchange.request)
            }
        };
        paragraphs.push(match finding.fault() {
            Some(fault) => self.fault(fault, &request),
            None => stderr(finding.stderr()),
        });
        paragraphs.extend(finding.example().map(|example| self.caveat(example)));
        paragraphs.push(diagnosis(finding));
        paragraphs
            .extend(finding.replay.iter().map(|it| format!("Replay:\n  {}\n", printable(it))));
        paragraphs.retain(|paragraph| !paragraph.is_empty());
        paragraphs.join("\n")
    }

    fn caveat(&self, example: &Counterexample) -> String {
        let sentence = if example.repeat == Repeat::NotTried {
            "The run ended before this case could be tried in a fresh process."
        } else if example.repeat == Repeat::No && example.failure.exchange.timed_out() {
            "This does not repeat in a fresh process with the full timeout, so it may only have been slow."
        } else if example.repeat == Repeat::No {
            "This does not repeat in a fresh process, so the failure needs earlier calls and is not shrunk.\n\
             Either state leaks between requests, or the replies depend on chance."
        } else if self.needs_closest_rules(example) {
            "The case is shown and judged under the rules that the implementation follows."
        } else {
            return String::new();
        };
        wrapped(sentence, WIDTH) + "\n"
    }

    fn fault(&self, fault: &Fault, request: &str) -> String {
        let mut text = format!("request  {request}\nerror    {}\n", fault.what);
        if let Some(step) = &fault.step {
            text += &format!("step     {}\n", excerpt(step, 400));
        }
        if let Some(output) = &fault.output {
            text += &format!("stdout   {output}\n");
        }
        text += &stderr(&fault.stderr);
        if let Some(hint) = fault.kind.hint(self.host) {
            text += &format!("hint     {hint}\n");
        }
        text
    }
}

fn stderr(lines: &[String]) -> String {
    let mut text = String::new();
    for line in lines {
        let label = if text.is_empty() { "stderr" } else { "" };
        text += &format!("{label:8} {line}\n");
    }
    text
}

fn sizes(sizes: Sizes) -> String {
    let mut parts =
        vec![counted(sizes.most_tasks, "task"), counted(sizes.most_periods, "distinct period")];
    let optional = [
        (sizes.most_ready as u64, counted(sizes.most_ready, "ready job")),
        (sizes.longest_trace, format!("a trace of {}", counted(sizes.longest_trace, "job"))),
        (sizes.jobs, format!("{} in all", counted(sizes.jobs, "job"))),
    ];
    parts.extend(optional.into_iter().filter(|(count, _)| *count > 0).map(|(_, words)| words));
    parts.join(", ")
}

fn diagnosis(finding: &Finding) -> String {
    let mut sentences = Vec::new();
    let rules = finding.rules();
    if !rules.is_empty() {
        sentences.push(format!("Diagnosis: your replies match {rules}."));
    }
    for diagnosis in &finding.diagnosis {
        if let Diagnosis::Mistake { name, advice } = diagnosis {
            let lead = if sentences.is_empty() {
                "Diagnosis: your replies match"
            } else {
                "They also match"
            };
            sentences.push(format!("{lead} a known mistake ({name}): {advice}."));
        }
    }
    sentences.extend(finding.order.map(|order| order.sentence().into()));
    sentences.iter().map(|sentence| wrapped(sentence, WIDTH) + "\n").collect()
}
