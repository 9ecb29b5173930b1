//! DBP without preemption, applied to a whole interval of instants at once.
//!
//! A job's outcome goes into its task's history as soon as it is certain: when the job starts, or
//! when it may no longer start. That is sound, because only the task's next job reads the history,
//! and that job is not released before the deadline.

use super::calendar::{Calendar, Job};
use super::history::{Histories, INITIAL};
use super::state::{Field, Node, State, layout};
use crate::model::Ticks;
use crate::stress::bounds::VariedRuns;

/// Why [`Scheduler::expand`] ended early.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Stop {
    /// A run from the node is violated.
    Violation,
    /// The caller wanted no more successors.
    Enough,
}

/// A node that a run reaches in a later segment.
pub struct Successor<const WORDS: usize> {
    /// How many segments after the current one that is. It is at least 1.
    pub segments_ahead: usize,
    pub node: Node<WORDS>,
}

pub struct Scheduler<'a, const WORDS: usize> {
    pub calendar: Calendar<'a>,
    /// The least and the most work of each task's jobs.
    pub work: Vec<(Ticks, Ticks)>,
    tasks: Tasks,
    overrun: bool,
    /// The waiting jobs of the node that is being expanded, the most urgent first. Each has its
    /// distance in the high 16 bits and its place in [`Calendar::jobs`] in the low ones.
    queue: Vec<u32>,
    /// The nodes inside the segment that are still to be followed, each with how many jobs of the
    /// queue it has dealt with.
    branches: Vec<(Node<WORDS>, usize)>,
}

/// Reads and writes the tasks' parts of a state.
struct Tasks {
    fields: Vec<Field>,
    histories: Vec<Histories>,
    /// An upper bound on the memory that the histories take.
    bytes: u64,
}

impl<'a, const WORDS: usize> Scheduler<'a, WORDS> {
    pub fn new(runs: &'a VariedRuns) -> Self {
        let set = runs.set();
        let histories = set.tasks().iter().map(Histories::new).collect();
        Self {
            calendar: Calendar::new(set),
            work: runs.bounds().iter().map(|bounds| (bounds.least_work, bounds.wcet)).collect(),
            tasks: Tasks { fields: layout(set).0, histories, bytes: 0 },
            overrun: set.rules().overrun,
            queue: Vec::new(),
            branches: Vec::new(),
        }
    }

    /// The node at time 0. The calendar must still be at its first segment.
    pub fn initial_node(&self) -> Node<WORDS> {
        let mut state = [0; WORDS];
        for field in &self.tasks.fields {
            field.settle(&mut state, INITIAL);
        }
        for &task in &self.calendar.current().released {
            self.tasks.fields[task].release(&mut state);
        }
        Node { state, first: 0, last: 0 }
    }

    pub fn distances(&self, state: &State<WORDS>) -> impl Iterator<Item = u32> {
        (0..self.tasks.fields.len()).map(|task| self.tasks.distance(state, task))
    }

    /// Each task's least distance in all the runs that have been followed.
    pub fn least_distances(&self) -> Vec<usize> {
        self.tasks.histories.iter().map(Histories::least_distance).collect()
    }

    pub fn bytes_of_histories(&self) -> u64 {
        self.tasks.bytes
    }

    /// Follows every run from `node`, which is in the current segment, until the processor is free
    /// in a later segment. `reach` gets exactly the states and instants at which that can happen.
    pub fn expand(
        &mut self,
        node: Node<WORDS>,
        mut reach: impl FnMut(Successor<WORDS>) -> Result<(), Stop>,
    ) -> Result<(), Stop> {
        self.queue.clear();
        for (job, place) in self.calendar.jobs().iter().zip(0..) {
            if self.tasks.fields[job.task].is_waiting(&node.state) {
                self.queue.push(self.tasks.distance(&node.state, job.task) << 16 | place);
            }
        }
        self.queue.sort_unstable();
        self.branches.clear();
        self.branches.push((node, 0));

        let length = self.calendar.current().length;
        while let Some((mut node, done)) = self.branches.pop() {
            if node.last >= length {
                self.leave_segment(node, &mut reach)?;
                node.last = length - 1;
            }
            if node.first >= length {
                continue;
            }
            match self.queue.get(done) {
                Some(&entry) => {
                    self.dispatch(node, self.calendar.jobs()[entry as usize & 0xffff], done + 1)?;
                }
                // The processor idles until the next release.
                None => {
                    self.leave_segment(Node { first: length, last: length, ..node }, &mut reach)?;
                }
            }
        }
        Ok(())
    }

    /// Adds a branch for each thing that can happen to `job`, which is the most urgent in `node`.
    #[inline(always)]
    fn dispatch(&mut self, node: Node<WORDS>, job: Job, done: usize) -> Result<(), Stop> {
        if node.last >= job.expiry {
            let too_late = Node { first: node.first.max(job.expiry), ..node };
            self.add_branch(too_late, job, false, done)?;
        }
        if node.first >= job.expiry {
            return Ok(());
        }
        let (least_work, most_work) = self.work[job.task];
        let (first, last) = (node.first + least_work, node.last.min(job.expiry - 1) + most_work);
        if first <= job.deadline {
            self.add_branch(Node { first, last: last.min(job.deadline), ..node }, job, true, done)?;
        }
        if last > job.deadline {
            let (first, last) = if self.overrun {
                (first.max(job.deadline + 1), last)
            } else {
                (job.deadline, job.deadline)
            };
            self.add_branch(Node { first, last, ..node }, job, false, done)?;
        }
        Ok(())
    }

    /// Records in `node` whether `job` has `met` its deadline, and keeps the node to be followed.
    #[inline(always)]
    fn add_branch(
        &mut self,
        mut node: Node<WORDS>,
        job: Job,
        met: bool,
        done: usize,
    ) -> Result<(), Stop> {
        self.tasks.record(&mut node.state, job.task, met)?;
        self.branches.push((node, done));
        Ok(())
    }

    /// Carries the instants of `node` that lie past the current segment into the segments that they
    /// fall in. No job starts on the way, so jobs only expire and are released.
    #[inline(always)]
    fn leave_segment(
        &mut self,
        mut node: Node<WORDS>,
        reach: &mut impl FnMut(Successor<WORDS>) -> Result<(), Stop>,
    ) -> Result<(), Stop> {
        let mut length = self.calendar.current().length;
        let mut segments_ahead = 0;
        while node.last >= length {
            (node.first, node.last) = (node.first.saturating_sub(length), node.last - length);
            for &task in &self.calendar.ahead(segments_ahead).expiring {
                if self.tasks.fields[task].is_waiting(&node.state) {
                    self.tasks.record(&mut node.state, task, false)?;
                }
            }
            segments_ahead += 1;
            let segment = self.calendar.ahead(segments_ahead);
            for &task in &segment.released {
                self.tasks.fields[task].release(&mut node.state);
            }
            length = segment.length;
            if node.first < length {
                let node = Node { last: node.last.min(length - 1), ..node };
                reach(Successor { segments_ahead, node })?;
            }
        }
        Ok(())
    }
}

impl Tasks {
    #[inline]
    fn distance(&self, state: &[u64], task: usize) -> u32 {
        self.histories[task].distance(self.fields[task].history(state))
    }

    /// Records the outcome of the waiting job of `task`.
    #[inline(always)]
    fn record(&mut self, state: &mut [u64], task: usize, met: bool) -> Result<(), Stop> {
        let (field, histories) = (self.fields[task], &mut self.histories[task]);
        let history = field.history(state);
        let next = match histories.known_next(history, met) {
            Some(next) => next,
            None => {
                self.bytes += histories.bytes_each();
                histories.next(history, met).ok_or(Stop::Violation)?
            }
        };
        field.settle(state, next);
        Ok(())
    }
}
