//! The report as text: a line for each finding, then each in full, then the counts and the advice.

use std::fmt::{self, Formatter};

use super::case;
use super::summary::{Conclusion, Report};
use crate::format::text::{counted, printable, wrapped};
use crate::model::Ask;
use crate::validate::declared::Capabilities;
use crate::validate::explain::{Diagnosis, Example, Finding, Shown};
use crate::validate::protocol::hello;
use crate::validate::subject::{Fault, Host};

const WIDTH: usize = 96;
/// A longer command would bury the report, and is in the JSON only.
const MAX_REPLAY: usize = 700;

impl fmt::Display for Report {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}", self.headline())?;
        if self.conclusion() == Conclusion::NothingCompared {
            for gap in self.coverage.gaps() {
                writeln!(f, "  because    {gap}")?;
            }
        }
        for (number, finding) in (1..).zip(&self.findings) {
            writeln!(f, "  {number}. {}", finding.summary())?;
        }
        for (number, finding) in (1..).zip(&self.findings) {
            write!(f, "\n--- {number}. {}\n\n{}", finding.title(), self.details(finding))?;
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
            writeln!(f, "\nIf all that is meant, declare it {place}:\n  {flags}")?;
        }
        Ok(())
    }
}

impl Report {
    fn write_counts(&self, f: &mut Formatter, declared: &Capabilities) -> fmt::Result {
        let coverage = &self.coverage;
        let rules = match declared.rule_sets[..] {
            [only] => format!("{{{only}}}"),
            _ => counted(declared.rule_sets.len(), "rule set"),
        };
        let offsets = if declared.limits.offsets { "with" } else { "without" };
        let sets = counted(coverage.cases, "set");
        writeln!(f, "  tried      {sets} under {rules}, {offsets} offsets, seed {}", self.seed)?;
        let compared =
            |op| format!("{} {}", coverage.compared_by_op.get(&op).unwrap_or(&0), op.word());
        let compared: Vec<_> = declared.ops.iter().copied().map(compared).collect();
        writeln!(f, "  compared   {}", compared.join(", "))?;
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
        for warning in &self.warnings {
            writeln!(f, "  warning    {warning}")?;
        }
        if let Some(why) = self.cut_short() {
            writeln!(f, "  cut short  {why}; there may be more findings")?;
        }
        Ok(())
    }

    /// All about one finding, in paragraphs.
    pub(super) fn details(&self, finding: &Finding) -> String {
        let mut paragraphs = Vec::new();
        let request = match &finding.shown {
            Shown::AtHello(_) => hello().line(),
            Shown::AtExit(_) => "none: the run had ended".into(),
            Shown::Case(example) => {
                if example.exchange.request.ask != Ask::Distance {
                    paragraphs.push(case::task_set(&example.exchange.request));
                }
                paragraphs.push(case::wrong_answer(&example.exchange));
                case::request_line(&example.exchange.request)
            }
        };
        paragraphs.push(match finding.fault() {
            Some(fault) => self.fault(fault, &request),
            None => stderr(finding.stderr()),
        });
        paragraphs.extend(finding.example().map(caveat));
        paragraphs.push(diagnosis(finding));
        paragraphs.extend(finding.replay.as_deref().map(replay));
        paragraphs.retain(|paragraph| !paragraph.is_empty());
        paragraphs.join("\n")
    }

    fn fault(&self, fault: &Fault, request: &str) -> String {
        let mut text = format!("request  {request}\nerror    {}\n", fault.what);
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

fn caveat(example: &Example) -> String {
    let sentence = if !example.repeats && example.exchange.timed_out() {
        "This does not repeat in a fresh process with the full timeout, so it may only have been slow."
    } else if !example.repeats {
        "This does not repeat in a fresh process: state leaks between requests, or the replies \
         depend on chance. The case is therefore not shrunk."
    } else if example.has_closest_rules {
        "The case is shown and judged under the rules that the implementation follows."
    } else {
        return String::new();
    };
    wrapped(sentence, WIDTH) + "\n"
}

fn diagnosis(finding: &Finding) -> String {
    let mut sentences = Vec::new();
    let rules = finding.rules();
    if !rules.is_empty() {
        sentences.push(format!("Diagnosis: your replies match {rules}."));
    }
    for diagnosis in &finding.diagnosis {
        if let Diagnosis::Mistake(mistake) = diagnosis {
            let lead = if sentences.is_empty() {
                "Diagnosis: your replies match"
            } else {
                "They also match"
            };
            sentences
                .push(format!("{lead} a known mistake ({}): {}.", mistake.name, mistake.advice));
        }
    }
    sentences.extend(finding.order.map(|order| order.sentence().into()));
    sentences.iter().map(|sentence| wrapped(sentence, WIDTH) + "\n").collect()
}

fn replay(command: &str) -> String {
    if command.len() > MAX_REPLAY {
        return "Replay: `--save DIR` keeps this case for `--replay DIR`.\n".into();
    }
    format!("Replay:\n  {}\n", printable(command))
}
