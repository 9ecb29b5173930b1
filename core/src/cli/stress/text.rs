//! The results of `dbp stress` in words.

use super::{Stress, draw};
use crate::cli::input::Loaded;
use crate::cli::output;
use crate::format::Case;
use crate::format::draw::Room;
use crate::format::explain::{self, LABELS, labelled};
use crate::format::text::{counted, listed, shortened};
use crate::model::{Ticks, longest_period};
use crate::stress::{Finding, Guarantee, JobBounds, Report, VariedRuns};

pub fn describe(flags: &Stress, loaded: &Loaded, runs: &VariedRuns, report: &Report) -> String {
    let case = &loaded.case;
    let (headline, mut lines) = match &report.finding {
        Finding::Proved(proof) => {
            ("schedulable: a proof covers every such run".into(), explain::proof(case, proof))
        }
        Finding::Schedulable(guarantee) => (
            format!(
                "schedulable: no run within these bounds is violated ({})",
                counted(guarantee.states, "state")
            ),
            guarantee_lines(case, runs, guarantee),
        ),
        Finding::Violated(witness) => (
            explain::varied_headline(case, &witness.verdict(), &witness.changes),
            explain::changes(case, &witness.changes),
        ),
        Finding::Undecided { jobs } => (
            undecided_headline(case, runs, report, *jobs),
            [coverage_lines(case, report), labelled("next", hints(flags, loaded, runs, report))]
                .concat(),
        ),
    };
    lines.extend(loaded.table_lines(LABELS));
    let mut text = loaded.report(&headline, &lines);
    if let Finding::Violated(witness) = &report.finding {
        let width = output::width();
        let picture = draw(loaded, witness, Room::terminal(width), |it| it.to_text(width));
        text += &format!("\n{picture}\n");
    }
    text
}

fn task_name(case: &Case, task: usize) -> String {
    shortened(&case.labels.task(task), 60)
}

/// Says exactly which runs were searched, and how near each task comes to a violation in them.
fn guarantee_lines(case: &Case, runs: &VariedRuns, guarantee: &Guarantee) -> Vec<String> {
    let time = |ticks: Ticks| case.labels.time(ticks.into());
    let bounds = |(task, bounds): (usize, &JobBounds)| {
        let work = match *bounds {
            JobBounds { least_work, wcet, .. } if least_work == wcet => time(wcet),
            JobBounds { least_work, wcet, .. } => format!("{} to {}", time(least_work), time(wcet)),
        };
        let release = match bounds.longest_delay {
            0 => "on time".into(),
            delay => format!("up to {} late", time(delay)),
        };
        format!("each job of {} takes {work} and comes {release}", task_name(case, task))
    };
    let least_distance = |(task, &distance): (usize, &usize)| {
        let name = task_name(case, task);
        match distance {
            0 => {
                format!("{name} starts in an error state, and always leaves it with its first job")
            }
            _ => format!("the least distance of {name} is {distance} in whole ticks"),
        }
    };
    let whole_ticks = format!("whole ticks of {}", time(1));
    let ticks = match guarantee.between_ticks {
        Some(true) if !runs.has_short_jobs() => format!("releases on {whole_ticks}"),
        Some(true) => format!("jobs that end at any instant, and releases on {whole_ticks}"),
        Some(false) => {
            format!("{whole_ticks} only: a job that ends between ticks can violate the set")
        }
        None => format!("{whole_ticks} only: it is not known what jobs that end between ticks do"),
    };
    let start = "this set's own offsets, initial sequences and rules".into();
    [
        labelled("bounds", runs.bounds().iter().enumerate().map(bounds)),
        labelled("holds for", [start, ticks]),
        labelled("distances", guarantee.least_distances.iter().enumerate().map(least_distance)),
    ]
    .concat()
}

fn undecided_headline(case: &Case, runs: &VariedRuns, report: &Report, jobs: u64) -> String {
    let jobs = counted(jobs, "job");
    match report.coverage.map(|coverage| counted(coverage.states, "state")) {
        Some(states) if runs.can_vary() => format!(
            "undecided: the budget ran out after {states}, and {jobs} of random runs found no violation"
        ),
        Some(states) => format!("undecided: the budget ran out after {states}"),
        None if runs.can_vary() => {
            format!("undecided: no violation in {jobs} of varied runs, and no proof")
        }
        None => format!("undecided: no job can vary by a whole tick of {}", case.labels.time(1)),
    }
}

fn coverage_lines(case: &Case, report: &Report) -> Vec<String> {
    let covered = report.coverage.map(|coverage| {
        format!("no run is violated up to {}", explain::in_hyperperiods(case, coverage.clean_until))
    });
    let never_started = listed(report.never_started.iter().map(|&task| task_name(case, task)))
        .map(|tasks| format!("{tasks} never started: every run ended before the first release"));
    [labelled("covered", covered), labelled("untested", never_started)].concat()
}

/// The commands that could decide more.
fn hints(flags: &Stress, loaded: &Loaded, runs: &VariedRuns, report: &Report) -> Vec<String> {
    let Stress { min_work, max_delay, seed, max_jobs, .. } = *flags;
    // Naming the default of --min-work would put it in place of the tasks' best-case times.
    let min_work = min_work.map_or(String::new(), |percent| format!(" --min-work {percent}"));
    let again = |max_delay: u32, more_flags: String| {
        loaded.command(&format!(
            "stress{min_work} --max-delay {max_delay} --seed {seed} {more_flags}"
        ))
    };
    let mut hints = Vec::new();
    match report.coverage {
        Some(coverage) => {
            let more_states = coverage.max_states.saturating_mul(4).max(100_000);
            let command = again(max_delay, format!("--exhaustive --max-states {more_states}"));
            hints.push(format!("{command} goes further, and takes more memory"));
        }
        None if runs.can_vary() => {
            let command = again(max_delay, "--exhaustive".into());
            hints.push(format!("{command} searches every run within these bounds"));
        }
        None => {}
    }
    if runs.can_vary() {
        let more_jobs = max_jobs.saturating_mul(10).max(1000);
        let command = again(max_delay, format!("--max-jobs {more_jobs}"));
        hints.push(format!("{command} tries more runs at random"));
    } else {
        hints.push(format!("{} is the exact test of the only run", loaded.command("check")));
    }
    // This is the least percentage that delays some job by a tick.
    let least_delay = 100u64.div_ceil(longest_period(runs.set().tasks())) as u32;
    if max_delay < least_delay {
        let command = again(least_delay.max(10), format!("--max-jobs {max_jobs}"));
        hints.push(format!("{command} lets jobs come late"));
    }
    hints
}
