//! The report as text.

use std::fmt::{self, Formatter};

use super::{Conclusion, Failure, Report, why};
use crate::format::draw::Room;
use crate::format::draw::terminal::Canvas;
use crate::format::text::{counted, excerpt, printable};
use crate::format::{Ask, Case};
use crate::model::{Slice, Time, Window};
use crate::validate::diagnose::Diagnosis;
use crate::validate::investigate::Finding;
use crate::validate::machine::{Machine, holder};
use crate::validate::mistakes::Flaw;
use crate::validate::probe::{Judgement, Probe, parting};
use crate::validate::protocol::{HELLO, Reply};
use crate::validate::subject::Fault;

const WIDTH: usize = 80;
/// Of a larger set, only the tasks that the difference is about get a lane.
const MAX_LANES: usize = 8;

impl fmt::Display for Report {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}", self.headline())?;
        match &self.failure {
            Some(Failure::AtHello(fault)) => write_fault(f, fault, Some(HELLO))?,
            Some(Failure::AtExit(fault)) => write_fault(f, fault, None)?,
            Some(Failure::Found(finding)) => write_finding(f, finding)?,
            None => {}
        }
        if let Some(command) = &self.replay {
            writeln!(f, "\nReplay:\n  {}", printable(command))?;
        }
        let Some(declared) = &self.declared else { return Ok(()) };
        let compared = |op| format!("{} {}", self.compared.get(&op).unwrap_or(&0), op.word());
        let compared: Vec<_> = declared.ops.iter().copied().map(compared).collect();
        let gap = if self.failure.is_some() { "\n" } else { "" };
        let (cases, rule_sets) =
            (counted(self.cases, "set"), counted(declared.rule_sets.len(), "rule set"));
        writeln!(f, "{gap}  tried      {cases} under {rule_sets}, seed {}", self.seed)?;
        writeln!(f, "  compared   {}", compared.join(", "))?;
        for (reason, count) in &self.skipped {
            writeln!(f, "  skipped    {count}: {reason}")?;
        }
        for (why, count) in &self.withheld {
            writeln!(f, "  not asked  {count}: {}", why.reason())?;
        }
        Ok(())
    }
}

impl Report {
    pub(super) fn name(&self) -> String {
        self.declared.as_ref().map_or("the implementation".into(), |it| excerpt(&it.name, 60))
    }

    pub(super) fn headline(&self) -> String {
        let (name, op) = (self.name(), self.finding().map(|it| it.probe.ask.op().word()));
        match (self.conclusion(), self.fault()) {
            (Conclusion::Pass, _) => format!("pass: {name} gave {} right replies", self.compared()),
            (Conclusion::NothingCompared, _) => {
                format!("undecided: nothing of {name} was compared")
            }
            (Conclusion::Fail, Some(fault)) => format!("fail: {name}: {}", fault.what),
            (Conclusion::Fail, None) => {
                format!("fail: {name} gave a wrong {}", op.unwrap_or("reply"))
            }
        }
    }
}

fn write_fault(f: &mut Formatter, fault: &Fault, request: Option<&str>) -> fmt::Result {
    writeln!(f, "\nrequest  {}", request.unwrap_or("none: stdin had been closed to end the run"))?;
    if let Some(output) = &fault.output {
        writeln!(f, "stdout   {output}")?;
    }
    for (index, line) in fault.stderr.iter().enumerate() {
        writeln!(f, "{:8} {line}", if index == 0 { "stderr" } else { "" })?;
    }
    fault.kind.hint().map_or(Ok(()), |hint| writeln!(f, "hint     {hint}"))
}

fn write_finding(f: &mut Formatter, finding: &Finding) -> fmt::Result {
    let probe = &finding.probe;
    if probe.ask != Ask::Distance {
        write!(f, "\n{}", Case::from(probe.problem.set.clone()).to_yaml())?;
        if probe.problem.any_tie {
            writeln!(f, "# any job of the least distance may run")?;
        }
    }
    match &finding.judgement {
        Judgement::Fault(fault) => {
            write_fault(f, fault, Some(&excerpt(&probe.request.to_json().line(), 4000)))?;
        }
        Judgement::Wrong { expected: Reply::Slices(right), actual: Reply::Slices(wrong) } => {
            write_schedules(f, probe, right, wrong)?;
        }
        Judgement::Wrong { expected, actual } => {
            let request = excerpt(&probe.request.to_json().line(), 4000);
            writeln!(f, "\nrequest   {request}")?;
            writeln!(f, "expected  {}", expected.to_json().line())?;
            writeln!(f, "actual    {}", excerpt(&actual.to_json().line(), 1200))?;
            write!(f, "\n{}", why::answer(probe, actual, WIDTH))?;
        }
        Judgement::Right(_) | Judgement::Skipped(_) => {}
    }
    if !finding.repeats {
        writeln!(
            f,
            "\nThis does not repeat in a fresh process: state leaks between requests, or the \
             replies\ndepend on chance. The case is therefore not shrunk."
        )?;
    }
    write_diagnosis(f, finding)
}

fn write_diagnosis(f: &mut Formatter, finding: &Finding) -> fmt::Result {
    let replies = match finding.probe.ask {
        Ask::Trace(_) => "schedules".into(),
        other => format!("{}s", other.op().word()),
    };
    let mut rules = Vec::new();
    for diagnosis in &finding.diagnosis {
        match diagnosis {
            Diagnosis::Rule { name, value } => rules.push(format!("{name}: {value}")),
            Diagnosis::Mistake(mistake) => writeln!(
                f,
                "\nDiagnosis: your {replies} match a known mistake ({}):\n  {}.",
                mistake.name, mistake.advice
            )?,
        }
    }
    if !rules.is_empty() {
        let rules = rules.join(", ");
        writeln!(f, "\nDiagnosis: your {replies} match {rules}.\n  If you mean that, declare it.")?;
    }
    Ok(())
}

/// The two timelines, one above the other, around the instant at which they part.
fn write_schedules(
    f: &mut Formatter,
    probe: &Probe,
    right: &[Slice],
    wrong: &[Slice],
) -> fmt::Result {
    let (set, time) = (&probe.problem.set, parting(right, wrong).unwrap_or(0));
    let Ask::Trace(until) = probe.ask else { return Ok(()) };
    let span = Room::terminal(WIDTH).span(set);
    let from = if time < span { 0 } else { time - span / 2 };
    let window = Window { from, until: until.min(from + span) };
    let running = |slice: &&Slice| (slice.start..slice.end).contains(&time);
    let chosen: Vec<_> = wrong.iter().filter(running).map(|slice| slice.task).collect();
    let involved = |task: &usize| {
        set.tasks().len() <= MAX_LANES
            || chosen.contains(task)
            || holder(right, time).0 == Some(*task)
    };

    let case = Case::from(set.clone());
    let mut canvas = Canvas::new(&case, window, WIDTH);
    canvas.ruler();
    // With open ties the right schedule is the implementation's own, and not the simulators'.
    let marks = why::trace(set, window).filter(|_| !probe.problem.any_tie).unwrap_or_default();
    canvas.heading("expected");
    for task in (0..set.tasks().len()).filter(involved) {
        if !marks.releases.is_empty() {
            canvas.releases(task, marks.releases.iter().filter(|it| it.task == task));
        }
        canvas.lane(task, right, &marks.outcomes);
    }
    canvas.heading("actual");
    (0..set.tasks().len()).filter(involved).for_each(|task| canvas.lane(task, wrong, &[]));
    canvas.pointer(time);
    write!(f, "\n{}", canvas.finish())?;

    let mut machine = Machine::new(set, Flaw::None);
    machine.run_to(time, right);
    write!(f, "They part at {}", explained(&machine, time, holder(right, time).0, &chosen))
}

fn explained(machine: &Machine, time: Time, right: Option<usize>, chosen: &[usize]) -> String {
    match chosen {
        [] | [_] => why::choice(machine, right, chosen.first().copied()),
        _ => format!("time {time}: your slices overlap, and there is one processor.\n"),
    }
}
