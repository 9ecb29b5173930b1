//! The plain search, which visits the states of a [`Schedule`](crate::schedule::Schedule) in the
//! order of time.
//!
//! It takes every rule set, offsets and delays. It has a state for each tick at which a job could
//! finish or be released, so it suits sets with short times.

mod state;

use std::collections::BTreeMap;
use std::hash::BuildHasher;

use hashbrown::{DefaultHashBuilder, HashTable};
use state::{State, Variation};

use super::budget::{Costs, StateBudget};
use super::result::SearchResult;
use crate::model::{Change, Task, Time};
use crate::stress::bounds::VariedRuns;

/// How a state was reached.
#[derive(Clone, Copy)]
struct Link {
    /// The number of the state before it. The initial state has none.
    parent: Option<u32>,
    /// Whether a job varied in the step between them.
    varied: bool,
}

/// The keys and the links of the states that have been expanded, by their numbers.
#[derive(Default)]
struct Visited {
    keys: Vec<u8>,
    links: Vec<Link>,
    numbers: HashTable<u32>,
    hasher: DefaultHashBuilder,
}

pub fn costs(runs: &VariedRuns) -> Costs {
    let mut key = Vec::new();
    State::initial(runs).write_key(runs, &mut key);
    // Besides its key, a state has a link and a place in the hash table.
    Costs { bytes_per_state: key.len() as u64 + 12 + 18, affordable_states: 8_000_000 }
}

/// An upper bound on the memory of a state that waits to be expanded, which is a whole schedule.
fn bytes_per_waiting_state(runs: &VariedRuns) -> u64 {
    let of_task = |task: &Task| 240 + task.k as u64 / 8;
    800 + runs.set().tasks().iter().map(of_task).sum::<u64>()
}

pub fn search(runs: &VariedRuns, mut budget: StateBudget) -> SearchResult {
    let (bytes_per_visited, bytes_per_waiting) =
        (costs(runs).bytes_per_state, bytes_per_waiting_state(runs));
    let mut least_distances = vec![usize::MAX; runs.bounds().len()];
    let mut visited = Visited::default();
    // The states wait by their time, and then in the order in which they were reached.
    let mut waiting: BTreeMap<(Time, u64), Box<(State, Link)>> = BTreeMap::new();
    let mut reached = 0;
    waiting.insert((0, 0), Box::new((State::initial(runs), Link { parent: None, varied: false })));

    while let Some(((now, _), entry)) = waiting.pop_first() {
        let (mut state, link) = *entry;
        if state.schedule.violation().is_some() {
            return SearchResult::Violated {
                changes: changes_along(runs, visited.path_to(link)),
                by: now,
            };
        }
        let Some(number) = visited.insert(runs, &state, link) else { continue };
        let bytes = budget.states() * bytes_per_visited + waiting.len() as u64 * bytes_per_waiting;
        if !budget.may_hold(bytes) || !budget.take_state() {
            let clean_until = now.saturating_sub(1);
            return SearchResult::Incomplete { states: budget.states(), clean_until };
        }
        // A task's distance stays as it is from an outcome until the task's next release.
        for (task, least) in least_distances.iter_mut().enumerate() {
            *least = state.schedule.distance(task).min(*least);
        }
        let other = state.step(runs).map(|(_, other)| (other, true));
        for (next, varied) in std::iter::once((state, false)).chain(other) {
            reached += 1;
            let link = Link { parent: Some(number), varied };
            waiting.insert((next.schedule.now(), reached), Box::new((next, link)));
        }
    }
    SearchResult::Schedulable { least_distances, states: budget.states() }
}

impl Visited {
    /// Gives the number of `state`, unless it has been visited before.
    fn insert(&mut self, runs: &VariedRuns, state: &State, link: Link) -> Option<u32> {
        let (number, start) = (self.links.len() as u32, self.keys.len());
        state.write_key(runs, &mut self.keys);
        let length = self.keys.len() - start;
        let key = |number: u32| &self.keys[number as usize * length..][..length];
        let hash = |&number: &u32| self.hasher.hash_one(key(number));
        let hash_of_state = hash(&number);
        if self.numbers.find(hash_of_state, |&other| key(other) == key(number)).is_some() {
            self.keys.truncate(start);
            return None;
        }
        self.numbers.insert_unique(hash_of_state, number, hash);
        self.links.push(link);
        Some(number)
    }

    /// For each step from the initial state to the one with this `link`, whether a job varied.
    fn path_to(&self, mut link: Link) -> Vec<bool> {
        let mut path = Vec::new();
        while let Some(parent) = link.parent {
            path.push(link.varied);
            link = self.links[parent as usize];
        }
        path.reverse();
        path
    }
}

/// Takes the steps of `path` again, to find out which jobs varied in them.
fn changes_along(runs: &VariedRuns, path: Vec<bool>) -> Vec<Change> {
    let mut changes = BTreeMap::new();
    let mut state = State::initial(runs);
    let mut jobs_released = vec![0; runs.bounds().len()];
    // An overrunning job is no longer pending, so its number has to be remembered.
    let mut job_on_processor = 0;
    for varied in path {
        let schedule = &state.schedule;
        for job in schedule.pending() {
            jobs_released[job.task] = job.number + 1;
        }
        if let (Some(task), None) = (schedule.choice(), schedule.overrun()) {
            job_on_processor = jobs_released[task] - 1;
        }
        let Some((variation, other)) = state.step(runs).filter(|_| varied) else { continue };
        state = other;
        let (task, job) = match variation {
            Variation::FinishEarly { task, .. } => (task, job_on_processor),
            Variation::Postpone { task } => (task, jobs_released[task]),
        };
        let change = changes.entry((task, job)).or_insert(Change::none(task, job));
        match variation {
            Variation::FinishEarly { work, .. } => change.work = Some(work),
            Variation::Postpone { .. } => change.delay += runs.delay_step,
        }
    }
    changes.into_values().collect()
}
