//! A verdict in words that a person can act on.

use num_bigint::BigUint;

use super::Case;
use super::text::{counted, excerpt};
use crate::model::{Sequence, Task, TaskSet, Time, Trace, Verdict, Window};

/// The most items that a sentence lists.
const LISTED: usize = 6;

/// The verdict in one line.
pub fn headline(case: &Case, verdict: &Verdict) -> String {
    let time = |time: &Time| case.labels.time(*time);
    match verdict {
        Verdict::Schedulable { transient, period } => {
            format!("schedulable: repeats every {} from {}", time(period), time(transient))
        }
        Verdict::Violated { time: at, task, .. } => {
            let (Task { m, k, .. }, name) = (&case.set.tasks()[*task], case.labels.task(*task));
            format!(
                "violated: {} breaks its ({m},{k}) constraint at {}",
                excerpt(&name, 60),
                time(at)
            )
        }
        Verdict::Undecided { clean_until } => {
            format!("undecided: no violation up to {}, and no repeat yet", time(clean_until))
        }
    }
}

/// A number in full while it can be read, and else by its first digits.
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

/// `time`, and how many whole hyperperiods that is.
pub fn in_hyperperiods(case: &Case, time: Time) -> String {
    let count = case.set.hyperperiod_time().map_or(0, |length| time / length);
    format!("{} ({})", case.labels.time(time), counted(count, "hyperperiod"))
}

/// The lines under the headline of a set that is not violated.
pub fn cycle(case: &Case, verdict: &Verdict) -> Vec<String> {
    let bound = format!(
        "bound      {} hyperperiods of {} (Theorem 1); the period is at most {}",
        magnitude(&case.set.bound()),
        hyperperiod(case),
        magnitude(&case.set.class_bound())
    );
    match *verdict {
        Verdict::Schedulable { transient, period } => vec![
            format!("transient  {}", in_hyperperiods(case, transient)),
            format!("period     {}", in_hyperperiods(case, period)),
            bound,
        ],
        _ => vec![format!("clean for  {}", in_hyperperiods(case, verdict.horizon())), bound],
    }
}

/// The stretch whose trace [`violation`] needs: the broken window, or as much of its end as is
/// cheap to hold.
pub fn violation_window(set: &TaskSet, time: Time, task: usize) -> Window {
    let task = &set.tasks()[task];
    let span = (Time::from(task.period) * task.k as Time).min(set.time_for(20_000));
    Window { from: time.saturating_sub(span), until: time }
}

/// The lines under the headline of a violated set.
pub fn violation(
    case: &Case,
    (time, task, sequence): (Time, usize, &Sequence),
    trace: Option<&Trace>,
) -> Vec<String> {
    let (spec, labels) = (&case.set.tasks()[task], &case.labels);
    let period = Time::from(spec.period);
    // The window's jobs that were really released, newest first; any others are initial bits.
    let releases = (0..time.div_ceil(period)).rev().map(|job| job * period);
    let jobs: Vec<_> = releases.zip(sequence.bits().iter().rev()).collect();
    let missed: Vec<_> = jobs.iter().filter(|job| !job.1).map(|job| job.0).rev().collect();

    let inherited = match spec.k - jobs.len() {
        0 => String::new(),
        bits => format!("; {} from the initial sequence", counted(bits, "bit")),
    };
    let first = jobs.last().map_or(0, |job| job.0);
    let mut lines = vec![format!(
        "window   {sequence}, oldest first: {} met where {} must be, from {} on{inherited}",
        sequence.ones(),
        spec.m,
        labels.time(first)
    )];
    if missed.is_empty() {
        lines.push("cause    it starts in an error state that one met deadline cannot end".into());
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
        lines.extend(holders(case, trace, task, &missed));
    }
    lines
}

/// Who had the processor between the release and the deadline of the `missed` jobs of `task`.
fn holders(case: &Case, trace: &Trace, task: usize, missed: &[Time]) -> Option<String> {
    let deadline = Time::from(case.set.tasks()[task].deadline);
    let mut held = vec![0; case.set.tasks().len()];
    for &release in missed {
        let first = trace.slices.partition_point(|slice| slice.end <= release);
        for slice in trace.slices[first..].iter().take_while(|it| it.start < release + deadline) {
            held[slice.task] += slice.end.min(release + deadline) - slice.start.max(release);
        }
    }
    let mut others: Vec<_> = (0..held.len()).filter(|&it| it != task && held[it] > 0).collect();
    others.sort_by_key(|&other| std::cmp::Reverse(held[other]));
    let share = |&other: &usize| {
        format!("{} for {}", case.labels.task(other), case.labels.time(held[other]))
    };
    let mut shares: Vec<_> = others.iter().take(LISTED).map(share).collect();
    shares.extend((others.len() > LISTED).then(|| format!("and {} more", others.len() - LISTED)));
    let traced_from = trace.slices.first()?.start;
    let since = match missed[0] < traced_from {
        true => format!(" (counted from {})", case.labels.time(traced_from)),
        false => String::new(),
    };
    let shares = shares.join(", ");
    (!others.is_empty()).then(|| format!("instead  the processor ran {shares}{since}"))
}
