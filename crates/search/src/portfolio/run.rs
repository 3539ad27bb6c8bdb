//! A turn of each search, and the solvers that they share.

use clauseway_propagators::{Options, Outcome};
use clauseway_tuning::search::GUIDED_OPENING;
use rand::Rng;

use super::Portfolio;
use super::searches::Search;
use crate::MILLISECOND;
use crate::anneal::Annealing;
use crate::context::Context;
use crate::cores::Cores;
use crate::descent::Descent;
use crate::dive::Guided;
use crate::instance::{End, Instance};
use crate::jump::Jump;
use crate::neighbourhoods::{self, Neighbourhoods, Repairs};
use crate::tours::Tours;

impl Portfolio {
    fn instance(&mut self, context: &mut Context, options: Options) -> Result<Instance, End> {
        let instance = Instance::new(
            self.model.expanded(),
            options,
            context.random.random::<u32>().into(),
            context.stop(),
        )?;
        self.load = self.load.min(instance.work()).max(instance.work() / 2);
        Ok(instance)
    }

    /// The descent's solver, and the work that it had done before this turn.
    fn descent(&mut self, context: &mut Context) -> Result<(&mut Descent, u64), End> {
        let before = self.descent.as_ref().map_or(0, |descent| descent.instance.work());
        let descent = match self.descent.take() {
            Some(descent) => descent,
            None => Descent::new(self.instance(context, self.model.options)?, context),
        };
        Ok((self.descent.insert(descent), before))
    }

    pub(super) fn open_guided(&mut self, context: &mut Context) -> Result<u64, End> {
        let (model, load) = (context.model, self.load);
        let (descent, _) = self.descent(context)?;
        context.name = if model.guidance.hints.is_empty() { "annotations" } else { "hints" };
        descent.instance.hybrid.set_brancher(Some(Guided::hints(model)));
        let outcome = descent.instance.solve(&[], GUIDED_OPENING.get() + 2 * load, context.stop())?;
        descent.instance.hybrid.set_brancher(None);
        match outcome {
            Outcome::Solution(values) => context.offer(values)?,
            Outcome::Refuted => return Err(End::Proved),
            Outcome::Unknown => {}
        }
        Ok(descent.instance.work())
    }

    pub(super) fn run(&mut self, search: Search, context: &mut Context, length: u64) -> Result<u64, End> {
        let (model, turns) = (context.model, self.turns);
        // A solver starts each turn from its root, so a turn must be long enough to get far from there.
        let long = length.max(self.load / 2);
        match search {
            // Dives leave many literals behind where there are resources, so there they have a solver of their own.
            Search::Dives if model.structure.jobs.is_empty() => {
                let before = self.descent(context)?.1;
                let instance = self.descent.as_mut().expect("it has just been made").unguided();
                self.dives.run(context, instance, long, self.load).map(|()| instance.work() - before)
            }
            Search::Dives => {
                let mut instance = self.instance(context, Options { eager_pairs: 0, ..model.options })?;
                let ended = self.dives.run(context, &mut instance, long, self.load);
                instance.book(context.counters);
                ended.map(|()| instance.work())
            }
            Search::Cores => {
                let before =
                    self.cores.iter().flatten().map(|cores| cores.descent.instance.work()).sum::<u64>();
                if self.cores.is_none() {
                    self.cores =
                        Some(Cores::new(Descent::new(self.instance(context, model.options)?, context)));
                }
                let Some(Some(cores)) = &mut self.cores else { return Ok(self.load) };
                cores.run(context, long).map(|()| cores.descent.instance.work() - before)
            }
            Search::Repairs => {
                let repairs = match &mut self.repairs {
                    Some(repairs) => repairs,
                    none => none.insert(Repairs::new(context)?),
                };
                repairs.run(context, length.min(60 * MILLISECOND))
            }
            Search::Jump => {
                let mut work = if self.jump.is_none() { self.load / 4 } else { 0 };
                let jump = self.jump.get_or_insert_with(|| Jump::new(&model.flat, &model.structure));
                if let Some(found) = jump.run(context, &mut work, length) {
                    let known: Vec<_> = found.into_iter().map(Some).collect();
                    self.jump = self.jump.take().filter(|_| self.is_cost_linear);
                    let (more, values) = neighbourhoods::complete(context, &known, long)?;
                    values.into_iter().try_for_each(|values| context.offer(values))?;
                    work += more;
                }
                Ok(work)
            }
            Search::Rounding => neighbourhoods::round(context, 2 * length + 4 * self.load),
            Search::Guided | Search::Descent => {
                let follows_best = search == Search::Descent && context.random.random_bool(0.6);
                let (descent, before) = self.descent(context)?;
                descent.instance.hybrid.set_brancher(
                    (search == Search::Guided).then(|| Box::new(Guided::phases(model, turns)) as _),
                );
                if search == Search::Descent {
                    descent.probe(context, long / 3)?;
                    descent.ascend(context, 2 * long)?;
                }
                descent.run(context, long, follows_best)?;
                Ok(descent.instance.work() - before)
            }
            Search::Relaxed => {
                let before = self.relaxed.as_ref().map_or(0, |descent| descent.instance.work());
                let mut descent = match self.relaxed.take() {
                    Some(descent) => descent,
                    None => Descent::new(
                        self.instance(context, Options { relaxation: true, ..model.options })?,
                        context,
                    ),
                };
                let ended = descent.instance.hybrid.has_relaxed().map(|_| descent.run(context, long, true));
                let (work, hybrid) = (descent.instance.work() - before, &descent.instance.hybrid);
                model.pool().relaxed = hybrid
                    .relaxed_values()
                    .into_iter()
                    .filter(|it| it.0 < model.flat.domains.len())
                    .collect();
                // Feasibility jump has a new place to start from.
                if before == 0 {
                    self.shares[Search::Jump as usize].idle = 0;
                }
                model.pool().is_relaxation_useless = hybrid.has_relaxed().is_none();
                self.relaxed = hybrid.has_relaxed().map(|_| descent);
                ended.unwrap_or(Ok(())).map(|()| work)
            }
            Search::Annealing => {
                let work = if self.annealing.is_none() { self.load / 8 } else { 0 };
                let work = work
                    + self
                        .annealing
                        .get_or_insert_with(|| Annealing::new(model))
                        .run(context, length.min(100 * MILLISECOND));
                if model.flat.cost.is_none() && context.has_improved { Err(End::Proved) } else { Ok(work) }
            }
            Search::Tours => {
                self.tours.get_or_insert_with(|| Tours::new(model)).run(context, length.min(50 * MILLISECOND))
            }
            Search::Neighbourhoods => self
                .neighbourhoods
                .get_or_insert_with(|| Neighbourhoods::new(model))
                .run(context, length.min(60 * MILLISECOND)),
        }
    }
}
