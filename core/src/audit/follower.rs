//! Follows the moments of a log under one rule set.
//!
//! The [`Schedule`] keeps the state and says what departs. This file tells it of the log's events,
//! and collects what it says.

use super::findings::{
    Capped, Contradiction, ContradictionKind, Findings, JobEnd, MAX_LISTED, TaskCounts, Violation,
};
use super::latency::Latency;
use super::lookahead::SliceEnd;
use super::misses::Misses;
use super::moments::{JobEvent, Moment, Setting};
use super::timeline::Timeline;
use crate::format::log::Action;
use crate::model::Time;
use crate::schedule::{Departure, DepartureKind, EventKind, RuleSet, Schedule};

pub struct Follower {
    schedule: Schedule,
    log_starts_at: Time,
    log_has_finishes: bool,
    /// It is false if there is no latency.
    log_has_misses: bool,
    latency: Latency,
    holder: Option<usize>,
    /// When the log last said that the holder starts.
    holder_since: Time,
    /// The holder's job has had its wcet and goes on, so its outcome is still open.
    is_over_wcet: bool,
    tasks: Vec<TaskNotes>,
    /// The departure that the tick before now belongs to.
    open_departure: Option<Departure>,
    findings: Findings,
    misses: Misses,
    timeline: Option<Timeline>,
}

#[derive(Clone, Copy, Default)]
struct TaskNotes {
    last_end: Option<JobEnd>,
    has_run_since_finish: bool,
    /// As the last job missed, a scheduler within the latency could have been about to start it.
    may_have_been_chosen: bool,
    /// The pending job should have run, and only the latency excused that it did not.
    was_passed_over: bool,
    /// The last job counts as finished at its deadline, before it has had its wcet.
    has_work_left: bool,
    misses_in_a_row: u64,
}

impl Follower {
    pub fn new(setting: &Setting, rule_set: RuleSet) -> Self {
        Self::with_list_limit(setting, rule_set, MAX_LISTED)
    }

    /// A follower that only counts its findings.
    pub fn counting(setting: &Setting, rule_set: RuleSet) -> Self {
        Self::with_list_limit(setting, rule_set, 0)
    }

    fn with_list_limit(setting: &Setting, rule_set: RuleSet, limit: usize) -> Self {
        let tasks = setting.case.set.tasks();
        let mut schedule = Schedule::before_releases(tasks, rule_set, &[]);
        if setting.has_releases {
            (0..tasks.len()).for_each(|task| schedule.set_next_release(task, Time::MAX));
        }
        let counts =
            |task| TaskCounts { least_distance: schedule.distance(task), ..TaskCounts::default() };
        let findings = Findings {
            departures: Capped::new(limit),
            at_first_departure: None,
            job_end_before_first_departure: None,
            contradictions: Capped::new(limit),
            violation: None,
            tasks: (0..tasks.len()).map(counts).collect(),
            last_releases: vec![None; tasks.len()],
            decisions: 0,
            jobs_without_ticks: 0,
            jobs_excused_from_running: 0,
        };
        Self {
            schedule,
            log_starts_at: setting.from,
            log_has_finishes: setting.has_finishes,
            log_has_misses: setting.has_misses,
            latency: Latency::new(setting.latency),
            holder: None,
            holder_since: 0,
            is_over_wcet: false,
            tasks: vec![TaskNotes::default(); tasks.len()],
            open_departure: None,
            findings,
            misses: Misses::new(tasks.len(), setting.latency, limit),
            timeline: None,
        }
    }

    pub fn recording(self, timeline: Timeline) -> Self {
        Self { timeline: Some(timeline), ..self }
    }

    pub fn is_recording(&self) -> bool {
        self.timeline.as_ref().is_some_and(|it| self.schedule.now() <= it.window.until)
    }

    pub fn into_timeline(self) -> Timeline {
        self.timeline.expect("only a recording follower is asked for its timeline")
    }

    pub fn rule_set(&self) -> RuleSet {
        self.schedule.rule_set()
    }

    /// How many departures and contradictions there have been so far.
    pub fn failures(&self, log_has_misses: bool) -> u64 {
        self.findings.failures() + if log_has_misses { self.misses.unlogged.count } else { 0 }
    }

    pub fn into_findings(mut self, log_has_misses: bool) -> Findings {
        let end = self.schedule.now();
        for task in 0..self.tasks.len() {
            self.misses.give_up_overdue(task, end);
            let has_begun = self.schedule.job(task).is_some_and(|job| job.release < end);
            let counts = &mut self.findings.tasks[task];
            counts.jobs = counts.met + counts.missed + u64::from(has_begun);
        }
        if log_has_misses {
            let contradictions = &mut self.findings.contradictions;
            contradictions.count += self.misses.unlogged.count;
            contradictions.first.extend(self.misses.unlogged.first);
            contradictions.first.sort_by_key(|it| it.time);
            contradictions.first.truncate(MAX_LISTED);
        }
        self.findings
    }

    /// Judges the time up to `moment`, and then applies its events. `slice_end` is when the slice
    /// that leads up to the moment ends, if that is within the latency.
    pub fn follow(&mut self, moment: &Moment, slice_end: Option<SliceEnd>) {
        if self.holder.is_some() {
            self.misses.note_start(self.holder_since);
        }
        while self.schedule.now() < moment.time {
            self.run_until_event(moment.time.min(self.schedule.next_timer()), slice_end);
            if self.schedule.now() < moment.time {
                self.apply_events(&Moment { holder: self.holder, ..Moment::default() }, slice_end);
            }
        }
        self.apply_events(moment, slice_end);
        if moment.holder != self.holder || moment.holder_starts {
            (self.holder, self.holder_since) = (moment.holder, moment.time);
        }
    }
}

/// What is made of the holder from one instant on.
struct Judgement {
    departure: Option<DepartureKind>,
    /// The task whose job gets the work. It is nobody's while a job that has ended is late in leaving.
    credited: Option<usize>,
    /// The judgement may change at this instant, even without an event.
    holds_until: Time,
}

/// The time between events.
impl Follower {
    /// Judges the holder, and lets it run until an event, a change in that judgement, or `limit`.
    fn run_until_event(&mut self, limit: Time, slice_end: Option<SliceEnd>) {
        let start = self.schedule.now();
        if start < self.log_starts_at {
            self.schedule.run_until_event(self.schedule.choice(), limit.min(self.log_starts_at));
            return;
        }
        let holder = self.holder;
        let Judgement { departure, credited, holds_until } = self.judge(slice_end);
        if departure.is_some() || credited != holder {
            self.count_if_over_wcet();
        }
        if departure.is_some() && self.findings.departures.count == 0 {
            let mut schedule = self.schedule.clone();
            if let Some(task) = holder.filter(|_| self.is_over_wcet) {
                schedule.finish(task);
            }
            self.findings.at_first_departure = Some(schedule);
            self.findings.job_end_before_first_departure = self.end_of_job_that_goes_on();
        }
        self.count_decision(credited, departure);
        if departure.is_none() && !self.latency.is_zero() {
            self.note_passed_over(credited);
        }
        if let Some(job) = credited.and_then(|task| self.schedule.job(task))
            && self.schedule.overrun().is_none()
        {
            self.latency.note_running(job);
        }
        let overrunning = self.schedule.overrun().map(|it| it.0).filter(|&it| Some(it) == credited);
        self.schedule.run_until_event(credited, limit.min(holds_until));
        let end = self.schedule.now();
        self.note_departure(departure.map(|kind| Departure { start, end, kind, task: holder }));
        if let Some(task) = holder {
            self.tasks[task].has_run_since_finish = true;
            if let Some(timeline) = &mut self.timeline {
                timeline.add_slice(start, end, task, overrunning.is_some());
            }
        }
        if let Some(task) = overrunning.filter(|_| self.schedule.overrun().is_none()) {
            self.note_end_of_overrun(task);
        }
    }

    fn judge(&self, slice_end: Option<SliceEnd>) -> Judgement {
        let (schedule, holder) = (&self.schedule, self.holder);
        if self.is_over_wcet
            && let Some(done) = holder.and_then(|task| self.tasks[task].last_end)
        {
            let due = self.latency.due(done.time);
            if schedule.now() < due {
                return Judgement { departure: None, credited: None, holds_until: due };
            }
            return Judgement {
                departure: Some(DepartureKind::NoJob),
                credited: None,
                holds_until: Time::MAX,
            };
        }
        let departure = schedule.departure(holder);
        let unexcused = departure.filter(|&kind| !self.latency.excuses(schedule, holder, kind));
        if let Some(due) = self.late_leaving_is_due(unexcused.is_none(), slice_end) {
            return Judgement { departure: None, credited: None, holds_until: due };
        }
        let holds_until = match departure {
            Some(_) => {
                schedule.departure_holds_until(holder).min(self.latency.next_expiry(schedule))
            }
            None => Time::MAX,
        };
        Judgement { departure: unexcused, credited: holder, holds_until }
    }

    /// If the holder is still at a job that has just ended, this gives the instant by which it must
    /// leave. `may_run_next_job` says whether it would be right for the holder to be at its next job.
    fn late_leaving_is_due(
        &self,
        may_run_next_job: bool,
        slice_end: Option<SliceEnd>,
    ) -> Option<Time> {
        let (schedule, task) = (&self.schedule, self.holder?);
        let ended = self.tasks[task].last_end?;
        let due = self.latency.due(ended.time);
        if schedule.now() >= due || schedule.keeps_processor().is_some() {
            return None;
        }
        let is_at_old_job = if self.holder_since < ended.time {
            // A log may join two jobs in one slice, which then ends at an event of the schedule.
            let is_event = |time: Time| {
                let is_release = |other| schedule.next_release(other) == time;
                schedule.end_of_work(task) == Some(time)
                    || schedule.job(task).is_some_and(|job| job.deadline == time)
                    || (schedule.rule_set().rules.preemptive
                        && (0..self.tasks.len()).any(is_release))
            };
            !may_run_next_job || slice_end.is_some_and(|end| end.time <= due && !is_event(end.time))
        } else {
            // The scheduler may have chosen the job just before it missed its deadline.
            !may_run_next_job && !ended.is_complete && self.tasks[task].may_have_been_chosen
        };
        is_at_old_job.then_some(due)
    }

    /// The end of the holder's latest job, if the holder seems to be still at that job.
    fn end_of_job_that_goes_on(&self) -> Option<JobEnd> {
        let task = self.holder?;
        let notes = self.tasks[task];
        let ended = notes.last_end.filter(|_| notes.has_run_since_finish)?;
        // A log may part one run into several slices.
        let is_next_slice = self.holder_since == ended.time && self.schedule.job(task).is_none();
        (self.holder_since < ended.time || is_next_slice).then_some(ended)
    }

    fn count_if_over_wcet(&mut self) {
        let completed_now = JobEnd { time: self.schedule.now(), is_complete: true };
        if let Some(task) = self.holder
            && self.end_of_job_that_goes_on() == Some(completed_now)
            && !std::mem::take(&mut self.tasks[task].has_work_left)
        {
            self.findings.tasks[task].over_wcet += 1;
        }
    }

    fn count_decision(&mut self, credited: Option<usize>, departure: Option<DepartureKind>) {
        let schedule = &self.schedule;
        let is_new = self.holder_since == schedule.now() || !schedule.events().is_empty();
        let is_choice = credited.is_some() && schedule.keeps_processor().is_none() && is_new;
        let starts_departing = departure.is_some() && self.open_departure.is_none();
        self.findings.decisions += u64::from(is_choice || starts_departing);
    }

    fn note_passed_over(&mut self, credited: Option<usize>) {
        if let Some(right) = self.schedule.choice()
            && self.schedule.departure(credited).is_some()
        {
            self.tasks[right].was_passed_over = true;
        }
    }

    /// Adds a stretch of ticks to the departure that it continues, or else begins a new one.
    fn note_departure(&mut self, stretch: Option<Departure>) {
        let before = std::mem::replace(&mut self.open_departure, stretch);
        let Some(stretch) = stretch else { return };
        if before.is_none_or(|it| (it.kind, it.task) != (stretch.kind, stretch.task)) {
            self.findings.departures.push(stretch);
        } else if let Some(last) = self.findings.departures.last_mut() {
            last.end = stretch.end;
        }
    }

    fn note_end_of_overrun(&mut self, task: usize) {
        self.tasks[task].last_end = Some(JobEnd { time: self.schedule.now(), is_complete: true });
        self.latency.note_reason_to_switch(self.schedule.now());
    }
}

/// The events of one instant.
impl Follower {
    /// Applies the `logged` events and those that the model adds. Whatever their order in the log,
    /// finishes come first, then misses, and then releases.
    fn apply_events(&mut self, logged: &Moment, slice_end: Option<SliceEnd>) {
        let of_kind = |action| logged.events.iter().filter(move |event| event.action == action);
        let mut finishes_of_new_jobs = Vec::new();
        for event in of_kind(Action::Finish) {
            if !self.finish_job_that_has_run(event) {
                finishes_of_new_jobs.push(event);
            }
        }
        self.finish_without_event(logged, slice_end);
        if self.schedule.next_timer() == self.schedule.now() {
            for task in 0..self.tasks.len() {
                if self.schedule.job(task).is_some_and(|job| job.deadline == self.schedule.now()) {
                    self.note_coming_miss(task);
                }
            }
            self.schedule.miss_expired_jobs();
            self.schedule.release_due_jobs();
        }
        for &JobEvent { task, .. } in of_kind(Action::Release) {
            if self.schedule.job(task).is_some() {
                self.note_coming_miss(task);
                self.schedule.miss(task);
            }
            self.schedule.release(task);
            self.schedule.set_next_release(task, Time::MAX);
            self.count_release(task);
        }
        for event in finishes_of_new_jobs {
            if event.has_just_started && self.schedule.job(event.task).is_some() {
                self.schedule.finish(event.task);
                self.findings.jobs_without_ticks += 1;
            } else {
                self.contradict(ContradictionKind::FinishWithoutRun, event);
            }
        }
        self.count_outcomes();
        of_kind(Action::Miss).for_each(|event| self.check_miss(event));
    }

    /// Finishes the holder's job if it has had its wcet. In a log with `finish` events, a job that
    /// goes on beyond that meets its deadline only if it ends by then.
    fn finish_without_event(&mut self, logged: &Moment, slice_end: Option<SliceEnd>) {
        let now = self.schedule.now();
        let goes_on =
            self.log_has_finishes && logged.holder == self.holder && !logged.holder_starts;
        let job = self.holder.and_then(|task| self.schedule.job(task)).copied();
        let Some(job) = job.filter(|job| job.remaining < self.schedule.tasks()[job.task].wcet)
        else {
            return self.schedule.finish_completed_job();
        };
        let soon = slice_end.filter(|end| end.is_finish && end.time <= self.latency.due(now));
        if goes_on
            && job.deadline == now
            && self.log_has_misses
            && soon.is_some_and(|end| !end.has_miss)
        {
            // The scheduler reports its misses, and took this job to be in time.
            self.schedule.finish(job.task);
            self.tasks[job.task].has_work_left = job.remaining > 0;
        } else if job.remaining > 0 {
            self.schedule.finish_completed_job();
        } else if !goes_on || (job.deadline == now && soon.is_none() && !self.is_over_wcet) {
            // A slice that goes on at the deadline may hold the task's next job.
            self.schedule.finish(job.task);
        } else if !self.is_over_wcet {
            self.is_over_wcet = true;
            self.tasks[job.task].last_end = Some(JobEnd { time: now, is_complete: true });
        }
    }

    /// Applies a `finish` event, unless it can only be about a job that has not had a tick yet.
    fn finish_job_that_has_run(&mut self, event: &JobEvent) -> bool {
        let task = event.task;
        let has_run = std::mem::take(&mut self.tasks[task].has_run_since_finish);
        let wcet = self.schedule.tasks()[task].wcet;
        if self.holder == Some(task) {
            self.latency.note_reason_to_switch(self.schedule.now());
        }
        if self.schedule.overrun().is_some_and(|(overrunning, _)| overrunning == task) {
            self.schedule.pass_time(None, self.schedule.now());
            self.note_end_of_overrun(task);
            true
        } else if self.schedule.job(task).is_some_and(|job| job.remaining < wcet) {
            self.schedule.finish(task);
            true
        } else {
            // The job has already left the schedule, when it had had its wcet or at its deadline.
            has_run && (self.holder == Some(task) || !event.has_just_started)
        }
    }

    fn note_coming_miss(&mut self, task: usize) {
        let (schedule, notes) = (&self.schedule, &mut self.tasks[task]);
        notes.may_have_been_chosen =
            self.latency.excuses(schedule, Some(task), DepartureKind::TooLate);
        let has_run =
            schedule.job(task).is_some_and(|job| job.remaining < schedule.tasks()[task].wcet);
        self.findings.jobs_excused_from_running += u64::from(notes.was_passed_over && !has_run);
    }

    fn count_release(&mut self, task: usize) {
        let now = self.schedule.now();
        if let Some(last) = self.findings.last_releases[task].replace(now) {
            let (counts, gap) = (&mut self.findings.tasks[task], now - last);
            counts.least_gap = Some(counts.least_gap.unwrap_or(gap).min(gap));
            counts.greatest_gap = counts.greatest_gap.max(Some(gap));
        }
    }

    fn count_outcomes(&mut self) {
        let now = self.schedule.now();
        for index in 0..self.schedule.events().len() {
            let event = self.schedule.events()[index];
            if self.holder.is_some() {
                self.latency.note_reason_to_switch(now);
            }
            if let Some(timeline) = &mut self.timeline {
                timeline.add_event(&self.schedule, event);
            }
            if event.kind != EventKind::Released {
                self.count_outcome(event.task, event.kind == EventKind::Finished);
            }
        }
        if let Some((time, task)) = self.schedule.violation()
            && self.findings.violation.is_none()
        {
            let sequence = self.schedule.sequence(task);
            self.findings.violation = Some(Violation { time, task, sequence });
        }
    }

    fn count_outcome(&mut self, task: usize, met: bool) {
        let now = self.schedule.now();
        if !met && now >= self.log_starts_at {
            self.misses.await_event(task, now);
        }
        let (notes, counts) = (&mut self.tasks[task], &mut self.findings.tasks[task]);
        // A job over its wcet was due to leave from the instant at which it had had that.
        if self.is_over_wcet && self.holder == Some(task) {
            self.is_over_wcet = false;
        } else {
            notes.last_end = Some(JobEnd { time: now, is_complete: met });
        }
        notes.was_passed_over = false;
        notes.misses_in_a_row = if met { 0 } else { notes.misses_in_a_row + 1 };
        counts.met += u64::from(met);
        counts.missed += u64::from(!met);
        counts.longest_miss_run = counts.longest_miss_run.max(notes.misses_in_a_row);
        if !met {
            counts.least_distance = counts.least_distance.min(self.schedule.distance(task));
        }
    }

    fn check_miss(&mut self, event: &JobEvent) {
        if !self.misses.take_event(event.task, self.schedule.now()) {
            self.contradict(ContradictionKind::FalseMiss, event);
        }
    }

    fn contradict(&mut self, kind: ContradictionKind, event: &JobEvent) {
        let (time, task, line) = (self.schedule.now(), event.task, Some(event.line));
        self.findings.contradictions.push(Contradiction { time, kind, task, line });
    }
}
