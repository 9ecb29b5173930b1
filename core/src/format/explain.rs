//! Explains a verdict in words that a person can act on.

use num_bigint::BigUint;

use super::case::Case;
use super::text::{MAX_LISTED, counted, shortened};
use crate::floors::Proof;
use crate::model::{Change, Sequence, Task, TaskSet, Time, Trace, Verdict, Window};

/// The most items that a sentence lists.
const LISTED: usize = 6;

/// The most changes that a headline spells out.
const CHANGES_IN_HEADLINE: usize = 2;

/// The width of the labels in front of [`labelled`] lines.
pub const LABELS: usize = 11;

/// Indents the `lines`, and puts `label` in front of the first.
pub fn labelled(label: &str, lines: impl IntoIterator<Item = String>) -> Vec<String> {
    let labels = std::iter::once(label).chain(std::iter::repeat(""));
    labels.zip(lines).map(|(label, line)| format!("{label:LABELS$}{line}")).collect()
}

fn task_name(case: &Case, task: usize) -> String {
    shortened(&case.labels.task(task), 60)
}

/// Describes the verdict in one line.
pub fn headline(case: &Case, verdict: &Verdict) -> String {
    varied_headline(case, verdict, &[])
}

/// Describes the verdict of the run that has these `changes`, in one line.
pub fn varied_headline(case: &Case, verdict: &Verdict, changes: &[Change]) -> String {
    let time = |time: &Time| case.labels.time(*time);
    match verdict {
        Verdict::Schedulable { transient, period } => {
            format!("schedulable: repeats every {} from {}", time(period), time(transient))
        }
        Verdict::Violated { time: at, task, .. } => {
            let Task { m, k, .. } = case.set.tasks()[*task];
            let condition = match changes.len() {
                0 => String::new(),
                1..=CHANGES_IN_HEADLINE => {
                    let changes: Vec<_> = changes.iter().map(|it| change(case, it)).collect();
                    format!("if {}, ", changes.join(" and "))
                }
                count => format!("if {count} jobs change, "),
            };
            let name = task_name(case, *task);
            format!("violated: {condition}{name} breaks its ({m},{k}) constraint at {}", time(at))
        }
        Verdict::Undecided { clean_until } => {
            format!("undecided: no violation up to {}, and no repeat yet", time(clean_until))
        }
    }
}

/// Lists the `changes` that the [`varied_headline`] had no room for.
pub fn changes(case: &Case, changes: &[Change]) -> Vec<String> {
    let lines = match changes.len() {
        0 => vec!["none: the set is violated even if no job changes".into()],
        1..=CHANGES_IN_HEADLINE => Vec::new(),
        _ => dated_changes(case, changes),
    };
    labelled("changes", lines)
}

/// A line for each of the first `changes`, with the instant at which its job is due.
pub fn dated_changes(case: &Case, changes: &[Change]) -> Vec<String> {
    let dated = |it: &Change| {
        format!("at {}, {}", case.labels.time(it.due(&case.set, changes)), change(case, it))
    };
    let mut lines: Vec<_> = changes.iter().take(MAX_LISTED).map(dated).collect();
    if changes.len() > MAX_LISTED {
        lines.push(format!("and {} more, which --json lists", changes.len() - MAX_LISTED));
    }
    lines
}

fn change(case: &Case, change: &Change) -> String {
    let time = |ticks: u64| case.labels.time(ticks.into());
    let wcet = case.set.tasks()[change.task].wcet;
    let late = (change.delay > 0).then(|| format!("comes {} late", time(change.delay)));
    let short = change.work.map(|work| format!("takes {} in place of {}", time(work), time(wcet)));
    let what: Vec<_> = late.into_iter().chain(short).collect();
    let task = task_name(case, change.task);
    format!("the {} job of {task} {}", ordinal(change.job + 1), what.join(" and "))
}

fn ordinal(number: u64) -> String {
    match (number, number % 100 / 10, number % 10) {
        (1..=3, ..) => ["first", "second", "third"][number as usize - 1].into(),
        (_, 0 | 2.., last @ 1..=3) => format!("{number}{}", ["st", "nd", "rd"][last as usize - 1]),
        _ => format!("{number}th"),
    }
}

/// Describes how far each task stays from a violation, and for which runs that is proved.
pub fn proof(case: &Case, proof: &Proof) -> Vec<String> {
    let whole_ticks = format!("in whole ticks of {}", case.labels.time(1));
    let (floors, covered) = match &proof.floors_between_ticks {
        Some(floors) => (
            floors,
            "any offsets, releases a period or more apart, and jobs that take less than their wcet"
                .into(),
        ),
        None => (
            &proof.floors,
            format!(
                "other offsets, late releases and shorter jobs only {whole_ticks}; between ticks \
                 the set may be violated"
            ),
        ),
    };
    let margin = |(index, task): (usize, &Task)| {
        let in_words = |floor: usize| match floor {
            _ if floor > task.k - task.m => "never misses".into(),
            1 => "is always at least 1 miss from a violation".into(),
            _ => format!("is always at least {floor} misses from a violation"),
        };
        let mut line = format!("{} {}", task_name(case, index), in_words(floors[index]));
        if proof.floors[index] > floors[index] {
            line += &format!("; {whole_ticks} it {}", in_words(proof.floors[index]));
        }
        line
    };
    let margins = labelled("margin", case.set.tasks().iter().enumerate().map(margin));
    [margins, labelled("proved for", [covered])].concat()
}

/// Formats a number in full if it has up to 24 digits, and otherwise as in `about 1.23e45`.
pub fn magnitude(number: &BigUint) -> String {
    match number.to_string() {
        digits if digits.len() <= 24 => digits,
        digits => format!("about {}.{}e{}", &digits[..1], &digits[1..3], digits.len() - 1),
    }
}

fn hyperperiod(case: &Case) -> String {
    match case.set.hyperperiod_time() {
        Some(length) => case.labels.time(length),
        None => format!("{} ticks", magnitude(&case.set.hyperperiod())),
    }
}

/// Formats `time` with the number of whole hyperperiods in it.
pub fn in_hyperperiods(case: &Case, time: Time) -> String {
    let count = case.set.hyperperiod_time().map_or(0, |length| time / length);
    format!("{} ({})", case.labels.time(time), counted(count, "hyperperiod"))
}

/// Formats `time` with the share of a hyperperiod that it covers, or with their number if it covers
/// several.
fn with_share_of_hyperperiod(case: &Case, time: Time) -> String {
    let hyperperiod = case.set.hyperperiod();
    if time == 0 || BigUint::from(time) >= hyperperiod {
        return in_hyperperiods(case, time);
    }
    let percent = BigUint::from(time) * 100u8 / &hyperperiod;
    let share = if percent == BigUint::ZERO {
        format!("1 part in {}", magnitude(&(hyperperiod / time)))
    } else {
        format!("{percent}%")
    };
    format!("{} ({share} of a hyperperiod)", case.labels.time(time))
}

/// Says within how many hyperperiods the verdict is certain, and how many the period can take at
/// most.
fn bounds(case: &Case) -> String {
    let set = &case.set;
    let (bound, source) = if set.may_have_jobs_in_flight() {
        let [l, b, w] =
            [set.lead_in(), set.bound(), set.in_flight_bound()].map(|it| magnitude(&it));
        (set.feasibility_hyperperiods(), format!("L + B·W = {l} + {b} · {w}"))
    } else {
        (set.bound(), "Theorem 1".into())
    };
    format!(
        "{} of {} ({source}); the period is at most {}",
        counted(magnitude(&bound), "hyperperiod"),
        hyperperiod(case),
        counted(magnitude(&(set.class_bound() * set.in_flight_bound())), "hyperperiod")
    )
}

/// Returns the lines under the headline of a set that is not violated.
pub fn cycle(case: &Case, verdict: &Verdict) -> Vec<String> {
    let bound = format!("bound      {}", bounds(case));
    match *verdict {
        Verdict::Schedulable { transient, period } => vec![
            format!("transient  {}", in_hyperperiods(case, transient)),
            format!("period     {}", in_hyperperiods(case, period)),
            bound,
        ],
        _ => vec![
            format!("simulated  {}", with_share_of_hyperperiod(case, verdict.horizon())),
            bound,
        ],
    }
}

/// Returns the interval whose trace [`violation`] needs. It covers the task's last k jobs, but is
/// cut at the start if it would hold too many jobs of all tasks.
pub fn violation_window(set: &TaskSet, time: Time, task: usize) -> Window {
    let task = &set.tasks()[task];
    let span = (Time::from(task.period) * task.k as Time).min(set.time_for(20_000));
    Window { from: time.saturating_sub(span), until: time }
}

/// Returns the lines under the headline of a violated set.
pub fn violation(
    case: &Case,
    (time, task, sequence): (Time, usize, &Sequence),
    trace: Option<&Trace>,
) -> Vec<String> {
    let spec = &case.set.tasks()[task];
    let labels = &case.labels;
    let period = Time::from(spec.period);
    let offset = Time::from(spec.offset);
    // These are the jobs of the sequence that were really released, newest first. Its other bits
    // come from the initial sequence.
    let releases =
        (0..time.saturating_sub(offset).div_ceil(period)).rev().map(|job| offset + job * period);
    let jobs: Vec<_> = releases.zip(sequence.bits().iter().rev()).collect();
    let missed: Vec<_> = jobs.iter().filter(|job| !job.1).map(|job| job.0).rev().collect();

    let inherited = match spec.k - jobs.len() {
        0 => String::new(),
        bits => format!("; {} from the initial sequence", counted(bits, "bit")),
    };
    let first = jobs.last().map_or(0, |job| job.0);
    let mut lines = vec![format!(
        "window   {sequence}, oldest first: {} met, and at least {} must be; it starts at \
         {}{inherited}",
        counted(sequence.ones(), "deadline"),
        spec.m,
        labels.time(first)
    )];
    if missed.is_empty() {
        lines.push(
            "cause    its initial sequence has too few met deadlines, and one more is not enough"
                .into(),
        );
        return lines;
    }
    let latest = &missed[missed.len().saturating_sub(LISTED)..];
    let latest: Vec<_> = latest.iter().map(|&release| labels.time(release)).collect();
    let more = if missed.len() > LISTED { "…, " } else { "" };
    let noun = if missed.len() == 1 { "job" } else { "jobs" };
    lines.push(format!("missed   the {noun} released at {more}{}", latest.join(", ")));
    if spec.wcet > spec.deadline {
        lines.push("cause    its wcet is longer than its deadline, so no job can finish".into());
    } else if let Some(trace) = trace {
        lines.extend(what_ran_instead(case, trace, task, &missed));
    }
    lines
}

/// Says which tasks had the processor between the releases and the deadlines of the `missed` jobs
/// of `task`.
fn what_ran_instead(case: &Case, trace: &Trace, task: usize, missed: &[Time]) -> Option<String> {
    let deadline = Time::from(case.set.tasks()[task].deadline);
    let mut held = vec![0; case.set.tasks().len()];
    for &release in missed {
        let first = trace.slices.partition_point(|slice| slice.end <= release);
        for slice in trace.slices[first..].iter().take_while(|it| it.start < release + deadline) {
            // The task's own work counts only if it is an earlier job that overruns.
            if slice.task == task && slice.start >= release {
                continue;
            }
            held[slice.task] += slice.end.min(release + deadline) - slice.start.max(release);
        }
    }
    let mut others: Vec<_> = (0..held.len()).filter(|&it| held[it] > 0).collect();
    others.sort_by_key(|&other| std::cmp::Reverse(held[other]));
    let share = |&other: &usize| {
        let whose = if other == task { "an overrunning job of " } else { "" };
        format!("{whose}{} for {}", case.labels.task(other), case.labels.time(held[other]))
    };
    let mut shares: Vec<_> = others.iter().take(LISTED).map(share).collect();
    shares.extend((others.len() > LISTED).then(|| format!("and {} more", others.len() - LISTED)));
    let traced_from = trace.slices.first()?.start;
    let since = if missed[0] < traced_from {
        format!(" (counted from {})", case.labels.time(traced_from))
    } else {
        String::new()
    };
    let shares = shares.join(", ");
    (!others.is_empty()).then(|| format!("instead  the processor ran {shares}{since}"))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::{Rules, Slice, TieBreak};

    /// Table 1, with this offset for its second task.
    fn table_1(offset: u64) -> Case {
        let tasks = vec![Task::new(4, 1, 2, 4), Task::new(10, 8, 3, 4).with_offset(offset)];
        TaskSet::new(Rules::default(), tasks).unwrap().into()
    }

    #[test]
    fn the_bound_counts_the_lead_in_and_the_work_in_flight() {
        let in_step = "55 hyperperiods of 20 (Theorem 1); the period is at most 24 hyperperiods";
        assert_eq!(bounds(&table_1(0)), in_step);
        let late = "883 hyperperiods of 20 (L + B·W = 3 + 55 · 16); the period is at most 384 \
                    hyperperiods";
        assert_eq!(bounds(&table_1(41)), late);
    }

    #[test]
    fn jobs_are_counted_in_english() {
        let counted = [1, 3, 4, 11, 21, 102, 113].map(ordinal);
        assert_eq!(counted, ["first", "third", "4th", "11th", "21st", "102nd", "113th"]);
    }

    #[test]
    fn an_undecided_run_says_how_much_of_a_hyperperiod_it_covered() {
        assert_eq!(with_share_of_hyperperiod(&table_1(0), 12), "12 (60% of a hyperperiod)");
        assert_eq!(with_share_of_hyperperiod(&table_1(0), 45), "45 (2 hyperperiods)");
        let long = TaskSet::new(Rules::default(), vec![Task::new(5000, 1, 1, 1)]).unwrap();
        assert_eq!(
            with_share_of_hyperperiod(&long.into(), 10),
            "10 (1 part in 500 of a hyperperiod)"
        );
    }

    #[test]
    fn missed_jobs_are_dated_from_the_offset_and_an_own_overrun_is_named() {
        let task = Task::new(4, 3, 1, 2).with_offset(9);
        let case = TaskSet::new(Rules::overrunning(TieBreak::Edf), vec![task]).unwrap().into();
        let slices = [(11, 14), (16, 19)].map(|(start, end)| Slice { start, end, task: 0 });
        let trace = Trace { slices: slices.into(), ..Trace::default() };
        let lines = violation(&case, (17, 0, &"00".parse().unwrap()), Some(&trace));
        assert_eq!(lines[1], "missed   the jobs released at 9, 13");
        assert!(lines[2].contains("an overrunning job of τ1 for 1"), "{}", lines[2]);
    }
}
