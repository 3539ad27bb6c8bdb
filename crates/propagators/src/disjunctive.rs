//! Tasks on one machine: overload checking and edge finding, in quadratic time.
//!
//! It reasons on sets of tasks, and leaves the order of each pair to the clauses.

use clauseway_backend::Lit;
use clauseway_encodings::NativeTask;

use crate::assignment::Assignment;
use crate::engine::Rule;
use crate::window::Window;

pub(crate) struct Disjunctive {
    directions: [Vec<Window>; 2],
}

/// A task that is present, with its earliest start and latest end.
#[derive(Clone, Copy)]
struct Span<'a> {
    task: &'a Window,
    release: i64,
    deadline: i64,
}

/// The tasks that are due by some deadline and not released before `from`. They cannot end before `end`.
#[derive(Clone, Copy)]
struct Block {
    from: i64,
    end: i64,
}

/// The block that ends later.
fn later(known: Option<Block>, other: Block) -> Block {
    known.filter(|known| known.end >= other.end).unwrap_or(other)
}

/// Appends that a task due by `deadline` leaves its part of `outer`, or of `inner` if it belongs to that.
fn push_block(spans: &[Span], deadline: i64, outer: i64, inner: i64, relaxed: i64, clause: &mut Vec<Lit>) {
    for span in spans.iter().filter(|span| span.deadline <= deadline && span.release >= outer) {
        let from = if span.release >= inner { inner } else { outer };
        span.task.push_outside(from, relaxed - span.task.length, clause);
    }
}

/// The rules for the tasks that are due by `deadline`. The spans are sorted by their releases.
fn check_deadline(spans: &[Span], deadline: i64, blocks: &mut Vec<Block>, assignment: &mut Assignment) {
    blocks.clear();
    let mut work = 0;
    for tied in spans.chunk_by(|a, b| a.release == b.release).rev() {
        work +=
            tied.iter().filter(|span| span.deadline <= deadline).map(|span| span.task.length).sum::<i64>();
        blocks.extend(tied.iter().map(|span| Block { from: span.release, end: span.release + work }));
    }
    blocks.reverse();
    let is_due = |index: &usize| spans[*index].deadline <= deadline;
    let last_from =
        |first: usize| (first..spans.len()).filter(is_due).map(|index| blocks[index]).max_by_key(|b| b.end);
    if let Some(block) = last_from(0).filter(|block| block.end > deadline) {
        let mut clause = Vec::new();
        push_block(spans, deadline, block.from, block.from, block.end - 1, &mut clause);
        return assignment.apply(clause);
    }
    let mut worst = None;
    for (index, span) in spans.iter().enumerate().take_while(|entry| entry.1.release < deadline) {
        if is_due(&index) {
            worst = Some(later(worst, blocks[index]));
            continue;
        }
        let outer = later(worst, blocks[index]);
        if outer.end + span.task.length <= deadline {
            continue;
        }
        // There is no room for it among them, so it follows them all.
        let first = spans.partition_point(|other| other.release < outer.from);
        if let Some(inner) = last_from(first).filter(|inner| inner.end > span.release) {
            let mut clause = Vec::new();
            push_block(
                spans,
                deadline,
                outer.from,
                inner.from,
                outer.end + span.task.length - 1,
                &mut clause,
            );
            span.task.push_outside(outer.from, inner.end - 1, &mut clause);
            assignment.apply(clause);
        }
    }
}

impl Disjunctive {
    pub fn new(tasks: Vec<NativeTask>) -> Self {
        Self { directions: Window::both_ways(tasks) }
    }
}

impl Rule for Disjunctive {
    fn watched(&self) -> Vec<Lit> {
        self.directions[0].iter().flat_map(Window::watched).collect()
    }

    fn propagate(&mut self, assignment: &mut Assignment) {
        let mut blocks = Vec::new();
        for tasks in &self.directions {
            let mut spans = Vec::with_capacity(tasks.len());
            for task in tasks.iter().filter(|task| task.is_present(assignment)) {
                let (release, latest) = task.bounds(assignment);
                spans.push(Span { task, release, deadline: latest + task.length });
            }
            assignment.work += (spans.len() * (10 * spans.len() + 50)) as u64;
            spans.sort_by_key(|span| span.release);
            for span in &spans {
                if assignment.has_conflict {
                    return;
                }
                check_deadline(&spans, span.deadline, &mut blocks, assignment);
            }
        }
    }
}
