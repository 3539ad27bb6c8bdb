//! Cumulative by its timetable: the parts of tasks that are sure to run make a profile, which pushes
//! the other tasks away. Reasons speak of single points in time, as in Schutt et al.
//!
//! Now and then it also checks that no span of time must hold more work than fits into it.

use clauseway_backend::Lit;
use clauseway_encodings::NativeTask;

use crate::assignment::Assignment;
use crate::engine::Rule;
use crate::window::Window;

pub(crate) struct Cumulative {
    directions: [Vec<Window>; 2],
    capacity: i64,
    /// The runs between two checks for overload, which grow while those find nothing, and the runs left.
    pause: u32,
    countdown: u32,
}

const LONGEST_PAUSE: u32 = 255;

/// The tasks in one direction, as the assignment leaves them.
struct Timetable<'a> {
    tasks: &'a [Window],
    bounds: Vec<(i64, i64)>,
    /// When each task is sure to run.
    sure: Vec<std::ops::Range<i64>>,
    /// Ascending times, each with the sure height from then on.
    profile: Vec<(i64, i64)>,
}

impl<'a> Timetable<'a> {
    fn new(tasks: &'a [Window], assignment: &Assignment) -> Self {
        let bounds: Vec<(i64, i64)> = tasks.iter().map(|task| task.bounds(assignment)).collect();
        let sure_part = |(task, &(earliest, latest)): (&Window, &(i64, i64))| {
            if task.is_present(assignment) { latest..earliest + task.length } else { 0..0 }
        };
        let sure: Vec<_> = tasks.iter().zip(&bounds).map(sure_part).collect();
        let running = tasks.iter().zip(&sure).filter(|entry| !entry.1.is_empty());
        let mut changes: Vec<(i64, i64)> =
            running.flat_map(|(task, part)| [(part.start, task.height), (part.end, -task.height)]).collect();
        changes.sort_unstable();
        let mut height = 0;
        let step = |changes: &[(i64, i64)]| {
            height += changes.iter().map(|change| change.1).sum::<i64>();
            (changes[0].0, height)
        };
        let profile = changes.chunk_by(|a, b| a.0 == b.0).map(step).collect();
        Self { tasks, bounds, sure, profile }
    }

    /// The last time at which the task, started as early as it can, would meet more than `room` of others.
    fn last_clash(&self, index: usize, room: i64) -> Option<i64> {
        let (task, start) = (&self.tasks[index], self.bounds[index].0);
        let end = start + task.length;
        let begun = self.profile.partition_point(|step| step.0 < end);
        let steps = self.profile[..(begun + 1).min(self.profile.len())].windows(2).rev();
        let own = |time: i64| if self.sure[index].contains(&time) { task.height } else { 0 };
        let mut overlapping = steps.take_while(|pair| pair[1].0 > start);
        overlapping.find(|pair| pair[0].1 - own(pair[0].0) > room).map(|pair| pair[1].0.min(end) - 1)
    }

    /// The task does not run at `time` together with others that take more than `room`.
    fn clause_at(&self, index: usize, time: i64, mut room: i64) -> Vec<Lit> {
        let others =
            (0..self.tasks.len()).filter(|&other| other != index && self.sure[other].contains(&time));
        let mut clause = Vec::new();
        self.tasks[index].push_outside(time - self.tasks[index].length + 1, time, &mut clause);
        for task in others.map(|other| &self.tasks[other]) {
            if room >= 0 {
                room -= task.height;
                task.push_outside(time - task.length + 1, time, &mut clause);
            }
        }
        clause
    }
}

impl Cumulative {
    pub fn new(mut tasks: Vec<NativeTask>, capacity: i64) -> Self {
        // Tall tasks make short reasons.
        tasks.sort_by_key(|task| -task.height);
        Self { directions: Window::both_ways(tasks), capacity, pause: 0, countdown: 0 }
    }

    /// A clause against tasks that together need more than the span in which they all lie.
    fn overload(&self, assignment: &Assignment) -> Option<Vec<Lit>> {
        let present = self.directions[0].iter().filter(|task| task.is_present(assignment));
        let mut spans: Vec<(i64, i64, &Window)> = present
            .map(|task| (task, task.bounds(assignment)))
            .map(|(task, (from, to))| (from, to + task.length, task))
            .collect();
        spans.sort_by_key(|span| -span.0);
        for &(_, deadline, _) in &spans {
            let (due, mut work) = (spans.iter().filter(|span| span.1 <= deadline), 0);
            for (count, &(release, _, task)) in due.clone().enumerate() {
                work += i128::from(task.length) * i128::from(task.height);
                if work > i128::from(self.capacity) * i128::from(deadline - release) {
                    let mut clause = Vec::new();
                    due.take(count + 1)
                        .for_each(|span| span.2.push_outside(release, deadline - span.2.length, &mut clause));
                    return Some(clause);
                }
            }
        }
        None
    }
}

impl Rule for Cumulative {
    fn watched(&self) -> Vec<Lit> {
        self.directions[0].iter().flat_map(Window::watched).collect()
    }

    fn propagate(&mut self, assignment: &mut Assignment) {
        for tasks in &self.directions {
            assignment.work += 80 * tasks.len() as u64;
            let table = Timetable::new(tasks, assignment);
            for (index, task) in tasks.iter().enumerate() {
                let room = self.capacity - task.height;
                let is_absent = task.present.is_some_and(|present| assignment.holds(!present));
                if let Some(time) = table.last_clash(index, room).filter(|_| !is_absent) {
                    assignment.apply(table.clause_at(index, time, room));
                }
                if assignment.has_conflict {
                    return;
                }
            }
        }
        self.countdown = self.countdown.saturating_sub(1);
        if assignment.inferred.is_empty() && (self.countdown == 0 || assignment.is_at_root) {
            assignment.work += 2 * self.directions[0].len().pow(2) as u64;
            let clause = self.overload(assignment);
            self.pause =
                if clause.is_some() { 0 } else { (self.pause + self.pause / 8 + 1).min(LONGEST_PAUSE) };
            self.countdown = self.pause;
            clause.into_iter().for_each(|clause| assignment.apply(clause));
        }
    }
}
