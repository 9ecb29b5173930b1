//! Renders a finding's case as text: the set, the two answers, and the reason for the right one.

use crate::format::draw::terminal::Canvas;
use crate::format::draw::{ChangedJob, Picture, Room};
use crate::format::text::{counted, excerpt};
use crate::format::{Case, Labels, explain};
use crate::model::{Ask, Rules, Sequence, Task, TaskSet, TieBreak, Trace, Window};
use crate::schedule::slices::holder;
use crate::schedule::{Job, Schedule};
use crate::sim::{Budget, Fast, Simulator};
use crate::validate::declared::RuleSet;
use crate::validate::explain::Walk;
use crate::validate::judge::{Exchange, Judgement};
use crate::validate::protocol::{Reply, Request};
use crate::validate::suite::Trial;

const WIDTH: usize = 80;
/// If a set has more tasks than this, only those involved in the difference are drawn.
const MAX_LANES: usize = 8;
const MAX_TASK_LINES: usize = 12;
const MAX_MESSAGE: usize = 400;

/// Writes the set as YAML, with consecutive equal tasks on one line.
pub fn task_set(request: &Request) -> String {
    let mut text = String::new();
    if request.rule_set != RuleSet::default() {
        text += &format!("rules: {{{}}}\n", request.rule_set);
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
    for line in explain::dated_changes(&request.set.clone().into(), &request.changes) {
        text += &format!("# {line}\n");
    }
    text
}

/// Returns the request's line, or a summary if the line is long and the set is shown above it.
pub fn request_line(request: &Request) -> String {
    let line = request.to_json().line();
    match request.ask {
        Ask::Step(until) => format!("start, and then each step before time {until}"),
        _ if line.len() <= MAX_MESSAGE => line,
        Ask::Distance => excerpt(&line, 1200),
        Ask::Pick(time) => {
            format!("pick at time {time}, among {}", counted(request.ready.len(), "job"))
        }
        Ask::Trace(until) => format!("trace until {until}"),
        Ask::Verdict => "verdict".into(),
    }
}

/// Explains what is wrong with the reply. The text is empty for a fault.
pub fn wrong_answer(exchange: &Exchange) -> String {
    let request = request_line(&exchange.request);
    match (&exchange.expected, &exchange.judgement) {
        (_, Judgement::Wrong(Reply::Slices(_))) => schedules(exchange),
        (expected, Judgement::Wrong(actual)) => format!(
            "request   {request}\nexpected  {}\nactual    {}\n\n{}",
            excerpt(&expected.to_json().line(), MAX_MESSAGE),
            excerpt(&actual.to_json().line(), MAX_MESSAGE),
            why_right(exchange, WIDTH)
        ),
        (_, Judgement::OutOfOrder(_, why)) => format!("request   {request}\n\n{why}\n"),
        _ => String::new(),
    }
}

/// Draws the expected and the actual timeline around the first instant at which they differ.
fn schedules(exchange: &Exchange) -> String {
    let set = &exchange.request.set;
    let (right, wrong) = (exchange.expected.slices(), exchange.slices());
    let (time, until) = (exchange.counts_until(), exchange.horizon());
    let span = Room::terminal(WIDTH).span(set);
    // What led to the difference matters more than what follows it.
    let from = if time < span { 0 } else { (time - span / 2).min(until.saturating_sub(span)) };
    let window = Window { from, until: until.min(from + span) };
    let should_run = holder(right, time).0;
    let runs = exchange.chosen();
    let mut lanes: Vec<usize> = (0..set.tasks().len()).collect();
    if lanes.len() > MAX_LANES {
        lanes.retain(|task| runs.contains(task) || should_run == Some(*task));
    }

    let case = Case::from(set.clone());
    let mut canvas = Canvas::new(&case, window, WIDTH);
    canvas.ruler();
    let marks = marks(exchange, window);
    canvas.heading("expected");
    for &task in &lanes {
        if !marks.releases.is_empty() {
            canvas.releases(task, marks.releases.iter().filter(|it| it.task == task));
        }
        canvas.lane(task, right, &marks.outcomes);
        let changes = &exchange.request.changes;
        let changed = changes.iter().filter(|it| it.task == task).map(|&change| ChangedJob {
            change,
            due: change.due(set, changes),
            release: change.release(set, changes),
        });
        let changed: Vec<_> =
            changed.filter(|job| job.release >= window.from && job.due < window.until).collect();
        if !changed.is_empty() {
            canvas.changes(&changed);
        }
    }
    canvas.heading("actual");
    for &task in &lanes {
        canvas.lane(task, wrong, &[]);
    }
    canvas.pointer(time);

    let schedule = Walk::through(exchange, |_, _| {}).schedule;
    let reason = match runs[..] {
        [] | [_] => why_choice(&schedule, should_run, runs.first().copied()),
        _ => format!("time {time}: your slices overlap, and there is one processor.\n"),
    };
    let mut text = format!("{}The schedules first differ at {reason}", canvas.finish());
    if !exchange.last_steps.is_empty() {
        text += "\nThe last steps were:\n";
        text.extend(
            exchange.last_steps.iter().map(|line| format!("  {}\n", excerpt(line, MAX_MESSAGE))),
        );
    }
    text
}

/// Collects the releases and the outcomes of the right schedule within `window`.
fn marks(exchange: &Exchange, window: Window) -> Trace {
    let mut marks = Trace::default();
    let mut note = |schedule: &Schedule| {
        if (window.from..=window.until).contains(&schedule.now()) {
            schedule.record_events(&mut marks);
        }
    };
    let mut schedule = exchange.request.schedule();
    schedule.follow(exchange.expected.slices(), window.until, |schedule, _| {
        note(schedule);
        false
    });
    note(&schedule);
    marks
}

/// A verdict about more tasks than this is not drawn.
const MAX_TASKS_DRAWN: usize = 6;
const MAX_JOBS_LISTED: usize = 8;

/// Explains the right answer to a distance, a pick or a verdict.
fn why_right(exchange: &Exchange, width: usize) -> String {
    let request = &exchange.request;
    match (request.ask, &exchange.expected, exchange.reply()) {
        (Ask::Distance, Reply::Distance(right), _) => {
            why_distance(&request.set.tasks()[0], right.as_u64().unwrap_or(0) as usize)
        }
        (Ask::Pick(_), &Reply::Task(right), Some(&Reply::Task(wrong))) => {
            let schedule = Walk::through(exchange, |_, _| {}).schedule;
            format!("At {}", why_choice(&schedule, Some(right), Some(wrong)))
        }
        (_, Reply::Verdict(right), _) if !request.rule_set.is_plain() => {
            format!("The set is {}.\n", right.verdict.map_or("undecided", |it| it.word()))
        }
        _ => why_verdict(&request.set, width),
    }
}

fn why_distance(task: &Task, distance: usize) -> String {
    let sequence = &task.initial;
    let older = sequence.bits().iter().copied().skip(distance);
    let after: Sequence = older.chain((0..distance).map(|_| false)).collect();
    let needed = counted(task.m, "one");
    match distance {
        0 => format!(
            "The sequence {sequence} has fewer than {needed}, so it is an error state and its distance is 0.\n"
        ),
        1 => format!("One miss turns {sequence} into {after}, with fewer than {needed}.\n"),
        _ => format!(
            "It takes {distance} misses to leave {sequence} with fewer than {needed}: {after}.\n"
        ),
    }
}

fn why_verdict(set: &TaskSet, width: usize) -> String {
    let case = Case::from(set.clone());
    let budget = Budget::jobs(2 * Trial::DEEP);
    let verdict = Fast::DEFAULT.verdict(set, &budget);
    let mut text = format!("The set is {}.\n", explain::headline(&case, &verdict));
    if set.tasks().len() <= MAX_TASKS_DRAWN {
        let window = Room::terminal(width).focus(set, &verdict);
        let trace = Fast::DEFAULT.trace(set, window, &budget).unwrap_or_default();
        text += &format!("\n{}", Picture::new(&case, &verdict, window, &trace).to_text(width));
    }
    text
}

/// Explains which job should run at the schedule's instant, and lists the pending jobs.
fn why_choice(schedule: &Schedule, right: Option<usize>, wrong: Option<usize>) -> String {
    let name = |task: Option<usize>| match task {
        Some(task) if task >= schedule.tasks().len() => format!("the unknown task {task}"),
        Some(task) => Labels::default().task(task),
        None => "nothing".into(),
    };
    let job = |task: Option<usize>| schedule.job(task?);
    let winner = name(right);
    let loser = name(wrong);
    let reason = match (job(right), job(wrong)) {
        _ if schedule.overrun().is_some() => {
            format!("{winner} is past its deadline, and with `overrun` it keeps the processor")
        }
        (Some(_), _) if schedule.keeps_processor().is_some() => {
            format!("{winner} has started, and without preemption it keeps the processor")
        }
        (_, None) if wrong.is_none() => "the processor idles only when no job is allowed".into(),
        (_, None) => format!("{loser} has no job that is released, unfinished and in time"),
        (Some(first), Some(second)) if schedule.is_allowed(second) => {
            format!("{winner} {}", advantage(schedule, first, second))
        }
        (_, Some(late)) => format!(
            "{loser} needs {} more and its deadline is {}, so `late_jobs: skip` bars it",
            late.remaining, late.deadline
        ),
    };
    let mut text =
        format!("time {}: {winner} should run, not {loser}.\n  {reason}.\n", schedule.now());
    let mut pending: Vec<_> = schedule.pending().collect();
    pending.sort_by_key(|job| ![right, wrong].contains(&Some(job.task)));
    for job in pending.into_iter().take(MAX_JOBS_LISTED) {
        let sequence = schedule.sequence(job.task);
        let Job { distance, release, deadline, remaining, .. } = job;
        text += &format!(
            "    {} (task {}): distance {distance} [{sequence}], released {release}, \
             deadline {deadline}, {remaining} to do\n",
            name(Some(job.task)),
            job.task
        );
    }
    text
}

fn advantage(schedule: &Schedule, first: &Job, second: &Job) -> String {
    if first.distance != second.distance {
        return format!("has the least distance, {} against {}", first.distance, second.distance);
    }
    let rule_set = schedule.rule_set();
    let (own, other) = (schedule.tie_rank(rule_set, first), schedule.tie_rank(rule_set, second));
    let (tied, key, own, other) = match rule_set.then_by {
        Some(then_by) if own.0 == other.0 => ("distance and tie key,", then_by, own.1, other.1),
        _ => ("distance", rule_set.rules.tie_break, own.0, other.0),
    };
    let key = match key {
        TieBreak::Edf if own != other => "earlier deadline",
        TieBreak::Rm if own != other => "shorter period",
        TieBreak::Fifo if own != other => "earlier release",
        _ => return "ties on distance and tie key, and has the lower index".into(),
    };
    format!("ties on {tied} and has the {key}, {own} against {other}")
}
