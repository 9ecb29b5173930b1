//! A finding's case as text: the set, the two answers, and where they part.

use super::why;
use crate::format::Case;
use crate::format::draw::Room;
use crate::format::draw::terminal::Canvas;
use crate::format::text::{counted, excerpt};
use crate::model::{Ask, Rules, Slice, Time, Window};
use crate::validate::declared::RuleSet;
use crate::validate::judge::{Exchange, Judgement};
use crate::validate::protocol::{Reply, Request};
use crate::validate::scheduler::{Machine, holder, holders};

const WIDTH: usize = 80;
/// Of a larger set, only the tasks that the difference is about get a lane.
const MAX_LANES: usize = 8;
const MAX_TASK_LINES: usize = 12;
const MAX_MESSAGE: usize = 400;

/// The set as YAML, with each run of equal tasks on one line.
pub fn task_set(request: &Request) -> String {
    let mut text = String::new();
    if request.rule_set() != RuleSet::default() {
        text += &format!("rules: {{{}}}\n", request.rule_set());
    }
    let yaml = Case::from(request.set.clone().with_rules(Rules::default())).to_yaml();
    let lines: Vec<_> = yaml.lines().collect();
    let runs: Vec<_> = lines.chunk_by(|one, next| one == next).collect();
    for run in runs.iter().take(1 + MAX_TASK_LINES) {
        let times = if run.len() > 1 { format!("   # {} times", run.len()) } else { String::new() };
        text += &format!("{}{times}\n", excerpt(run[0], 200));
    }
    let hidden: usize = runs.iter().skip(1 + MAX_TASK_LINES).map(|run| run.len()).sum();
    if hidden > 0 {
        text += &format!("  # and {}\n", counted(hidden, "more task"));
    }
    text
}

/// The request's line, or its gist where the set above says the rest.
pub fn request_line(request: &Request) -> String {
    let line = request.to_json().line();
    match request.ask {
        _ if line.len() <= MAX_MESSAGE => line,
        Ask::Distance => excerpt(&line, 1200),
        Ask::Pick(time) => {
            format!("pick at time {time}, among {}", counted(request.ready.len(), "job"))
        }
        Ask::Trace(until) => format!("trace until {until}"),
        Ask::Verdict => "verdict".into(),
    }
}

/// What is wrong with the reply; empty for a fault.
pub fn wrong_answer(exchange: &Exchange) -> String {
    let request = request_line(&exchange.request);
    match (&exchange.expected, &exchange.judgement) {
        (Reply::Slices(right), Judgement::Wrong(Reply::Slices(wrong))) => {
            schedules(&exchange.request, right, wrong, exchange.parts_at.unwrap_or(0))
        }
        (expected, Judgement::Wrong(actual)) => format!(
            "request   {request}\nexpected  {}\nactual    {}\n\n{}",
            excerpt(&expected.to_json().line(), MAX_MESSAGE),
            excerpt(&actual.to_json().line(), MAX_MESSAGE),
            why::answer(exchange, WIDTH)
        ),
        (_, Judgement::OutOfOrder(_, why)) => format!("request   {request}\n\n{why}\n"),
        _ => String::new(),
    }
}

/// The two timelines, one above the other, around the instant at which they part.
fn schedules(request: &Request, right: &[Slice], wrong: &[Slice], time: Time) -> String {
    let set = &request.set;
    let Ask::Trace(until) = request.ask else { return String::new() };
    let span = Room::terminal(WIDTH).span(set);
    // What led to the difference matters more than what follows it.
    let from = if time < span { 0 } else { (time - span / 2).min(until.saturating_sub(span)) };
    let window = Window { from, until: until.min(from + span) };
    let should_run = holder(right, time).0;
    let runs = holders(wrong, time);
    let mut lanes: Vec<usize> = (0..set.tasks().len()).collect();
    if lanes.len() > MAX_LANES {
        lanes.retain(|task| runs.contains(task) || should_run == Some(*task));
    }

    let case = Case::from(set.clone());
    let mut canvas = Canvas::new(&case, window, WIDTH);
    canvas.ruler();
    // With open ties the right schedule is the implementation's own, and not the simulators'.
    let marks = why::trace(set, window).filter(|_| !request.any_tie).unwrap_or_default();
    canvas.heading("expected");
    for &task in &lanes {
        if !marks.releases.is_empty() {
            canvas.releases(task, marks.releases.iter().filter(|it| it.task == task));
        }
        canvas.lane(task, right, &marks.outcomes);
    }
    canvas.heading("actual");
    for &task in &lanes {
        canvas.lane(task, wrong, &[]);
    }
    canvas.pointer(time);

    let mut machine = Machine::new(set);
    machine.run_to(time, right);
    let reason = match runs[..] {
        [] | [_] => why::choice(&machine, should_run, runs.first().copied()),
        _ => format!("time {time}: your slices overlap, and there is one processor.\n"),
    };
    format!("{}They part at {reason}", canvas.finish())
}
