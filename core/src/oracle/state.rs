//! The model's state at a multiple of P, worked out from a trace.

use super::disagreement::{Disagreement, ensure};
use crate::model::{Sequence, Task, TaskSet, Ticks, Time, Trace};

#[derive(Debug, PartialEq, Eq, Hash)]
pub struct State {
    tasks: Vec<TaskState>,
    /// The task and the work left of a job that runs on after its deadline.
    overrun: Option<(usize, Time)>,
}

#[derive(Debug, PartialEq, Eq, Hash)]
struct TaskState {
    sequence: Sequence,
    to_next_release: Time,
    /// The work left of the task's pending job, if it has one.
    work_left: Option<Time>,
}

impl State {
    /// The state after the outcomes of `time`, and before its releases. `trace` must cover the time
    /// from 0 to `time`.
    pub fn at(time: Time, set: &TaskSet, trace: &Trace) -> Result<Self, Disagreement> {
        let tasks = set.tasks().iter().enumerate();
        let tasks = tasks.map(|(index, task)| task_state(time, index, task, trace));
        Ok(Self { tasks: tasks.collect::<Result<_, _>>()?, overrun: overrun(time, set, trace) })
    }

    /// The set that starts in this state. It is `None` if a job is in flight, because a set cannot
    /// start with one.
    pub fn as_start_of(&self, set: &TaskSet) -> Option<TaskSet> {
        if self.overrun.is_some() || self.tasks.iter().any(|task| task.work_left.is_some()) {
            return None;
        }
        let restarted = |(task, state): (&Task, &TaskState)| {
            let offset = Ticks::try_from(state.to_next_release).ok()?;
            Some(task.clone().with_initial(state.sequence.clone()).with_offset(offset))
        };
        let tasks = set.tasks().iter().zip(&self.tasks).map(restarted);
        TaskSet::new(set.rules(), tasks.collect::<Option<_>>()?).ok()
    }
}

fn task_state(
    time: Time,
    index: usize,
    task: &Task,
    trace: &Trace,
) -> Result<TaskState, Disagreement> {
    let Some(released) = release_before(task, time) else {
        let to_next_release = Time::from(task.offset) - time;
        return Ok(TaskState { sequence: task.initial.clone(), to_next_release, work_left: None });
    };
    let releases = between(&trace.releases, |it| it.time, released, released + 1);
    let release = releases.iter().find(|release| release.task == index);
    let bits = release.map_or(&[][..], |release| release.sequence.bits());
    ensure!(
        bits.len() == task.k,
        "the trace has no proper state at P: task {index} has no sequence of {} bits at {released}",
        task.k
    );

    let to_next_release = released + Time::from(task.period) - time;
    let outcomes = between(&trace.outcomes, |it| it.time, released + 1, time + 1);
    if let Some(outcome) = outcomes.iter().find(|outcome| outcome.task == index) {
        let sequence = bits[1..].iter().copied().chain([outcome.met]).collect();
        return Ok(TaskState { sequence, to_next_release, work_left: None });
    }
    let slices = between(&trace.slices, |it| it.start, released, time);
    let own_slices = slices.iter().filter(|slice| slice.task == index);
    let done: Time = own_slices.map(|slice| slice.end.min(time).saturating_sub(slice.start)).sum();
    let work_left = Some(Time::from(task.wcet).saturating_sub(done));
    Ok(TaskState { sequence: bits.iter().copied().collect(), to_next_release, work_left })
}

fn overrun(time: Time, set: &TaskSet, trace: &Trace) -> Option<(usize, Time)> {
    if !set.rules().overrun {
        return None;
    }
    // Nothing interrupts a job under these rules, so it has only the one slice.
    let slice = between(&trace.slices, |it| it.start, 0, time).last()?;
    let task = set.tasks().get(slice.task)?;
    let deadline = release_before(task, slice.start + 1)? + Time::from(task.deadline);
    let end = slice.start + Time::from(task.wcet);
    (deadline <= time && time < end).then(|| (slice.task, end - time))
}

/// Whether `trace` shows a job that is pending, or overrunning, at a multiple of P.
pub fn shows_job_in_flight(set: &TaskSet, trace: &Trace) -> bool {
    let Some(hyperperiod) = set.hyperperiod_time() else { return false };
    let spans_a_multiple =
        |start: Time, end: Time| (start / hyperperiod + 1).saturating_mul(hyperperiod) < end;
    let mut lives = trace.outcomes.iter().filter_map(|outcome| {
        let released = release_before(set.tasks().get(outcome.task)?, outcome.time)?;
        Some(released..outcome.time)
    });
    lives.any(|life| spans_a_multiple(life.start, life.end))
        || trace.slices.iter().any(|slice| spans_a_multiple(slice.start, slice.end))
}

/// The task's last release before `time`, if it has had one.
fn release_before(task: &Task, time: Time) -> Option<Time> {
    let since_first = time.checked_sub(Time::from(task.offset) + 1)?;
    Some(time - 1 - since_first % Time::from(task.period))
}

/// Selects the `events` from `from` up to but not including `end`. They must be in time order.
fn between<T>(events: &[T], time_of: impl Fn(&T) -> Time, from: Time, end: Time) -> &[T] {
    let before_end = &events[..events.partition_point(|event| time_of(event) < end)];
    &before_end[before_end.partition_point(|event| time_of(event) < from)..]
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fixtures::{bits, figure_1};
    use crate::model::{LateJobs, Rules, TieBreak, Window};
    use crate::sim::{Budget, Naive, Simulator};

    fn trace(set: &TaskSet, until: Time) -> Trace {
        Naive.trace(set, Window::until(until), &Budget::jobs(100)).unwrap()
    }

    fn state(set: &TaskSet, time: Time) -> State {
        State::at(time, set, &trace(set, time + 10)).unwrap()
    }

    fn task(sequence: &str, to_next_release: Time, work_left: Option<Time>) -> TaskState {
        TaskState { sequence: bits(sequence), to_next_release, work_left }
    }

    #[test]
    fn a_state_has_sequences_releases_and_work_left() {
        // The first task runs in [5,6) and [7,8), around the second. The third has not begun.
        let tasks = vec![
            Task::new(8, 6, 1, 3).with_offset(5),
            Task::new(8, 1, 1, 2).with_offset(6).with_initial(bits("01")),
            Task::new(8, 1, 1, 1).with_offset(19),
            Task::new(8, 1, 1, 3).with_offset(7).with_deadline(2),
        ];
        let set = TaskSet::new(Rules::new(TieBreak::Rm, true, LateJobs::Skip), tasks).unwrap();
        let tasks = vec![
            task("111", 5, Some(4)),
            task("11", 6, None),
            task("1", 11, None),
            task("111", 7, Some(1)),
        ];
        assert_eq!(state(&set, 8), State { tasks, overrun: None });
        assert_eq!(state(&set, 8).as_start_of(&set), None);
        assert_eq!(state(&set, 0).as_start_of(&set), Some(set));
    }

    #[test]
    fn a_job_overruns_from_its_deadline_until_it_is_done() {
        let alone = |task| TaskSet::new(Rules::overrunning(TieBreak::Edf), vec![task]).unwrap();
        // The jobs run in [0,7) and [7,14).
        let set = alone(Task::new(2, 7, 1, 8));
        let overruns = [0, 2, 6, 8, 14].map(|time| state(&set, time).overrun);
        assert_eq!(overruns, [None, Some((0, 5)), Some((0, 1)), Some((0, 6)), None]);
        assert_eq!(state(&set, 2).as_start_of(&set), None);
        let pending = alone(Task::new(4, 3, 1, 1).with_offset(3));
        assert_eq!(state(&pending, 4), State { tasks: vec![task("1", 3, Some(2))], overrun: None });
        let cut_off = set.with_rules(Rules::new(TieBreak::Edf, false, LateJobs::Abort));
        assert_eq!(state(&cut_off, 2).overrun, None);
    }

    #[test]
    fn a_job_is_in_flight_only_if_it_outlasts_a_multiple_of_p() {
        let in_flight = |rules, task| {
            let set = TaskSet::new(rules, vec![task]).unwrap();
            shows_job_in_flight(&set, &trace(&set, 12))
        };
        let done_in_time = Task::new(4, 2, 1, 1).with_offset(2);
        assert!(!in_flight(Rules::default(), done_in_time.clone()));
        assert!(in_flight(Rules::default(), done_in_time.with_offset(3)));
        assert!(in_flight(Rules::default(), Task::new(4, 5, 1, 9).with_offset(1)));
        assert!(in_flight(Rules::overrunning(TieBreak::Edf), Task::new(4, 5, 1, 9)));
        assert!(!shows_job_in_flight(&figure_1(), &trace(&figure_1(), 60)));
    }
}
