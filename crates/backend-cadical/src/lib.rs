//! The CaDiCaL adapter.
#![allow(unsafe_code)]

mod ffi;
mod variables;

use std::ffi::{c_int, c_void};

use clauseway_backend::{
    Answer, Backend, BackendError, Capabilities, Config, Limits, Lit, Phases, Statistics, Stop, Var,
};
use pindakaas_cadical as sys;

use ffi::Handle;
use variables::Variables;

const SEED_RANGE: u64 = 2_000_000_001;

/// CaDiCaL's own `--sat` configuration.
const SATISFIABLE_OPTIONS: [(&str, i32); 3] =
    [("elimeffort", 10), ("stabilizeonly", 1), ("subsumeeffort", 60)];

/// The CaDiCaL solver.
pub struct Cadical {
    handle: Handle,
    variables: Variables,
    model: Vec<bool>,
    core: Vec<Lit>,
}

impl Cadical {
    /// A solver without clauses.
    pub fn new(config: &Config) -> Result<Self, BackendError> {
        let mut handle = Handle::new();
        handle.set_option("seed", (config.seed % SEED_RANGE) as i32)?;
        if config.incremental {
            // Lucky guesses would be tried again in every solve, and they ignore preferred phases.
            handle.set_option("lucky", 0)?;
        }
        if config.likely_satisfiable {
            SATISFIABLE_OPTIONS.iter().try_for_each(|&(name, value)| handle.set_option(name, value))?;
        }
        if config.proof.is_some() {
            handle.set_option("binary", 0)?;
        }
        for (name, value) in config.integer_options()? {
            handle.set_option(name, value)?;
        }
        if let Some(path) = &config.proof {
            handle.open_proof(path)?;
        }
        Ok(Self { handle, variables: Variables::default(), model: Vec::new(), core: Vec::new() })
    }

    fn declare_all(&mut self, lits: &[Lit]) {
        if let Some(&highest) = lits.iter().max_by_key(|lit| lit.vidx32()) {
            self.variables.declare(&self.handle, highest);
        }
    }

    fn search(&mut self, assumptions: &[Lit], limits: &Limits) -> c_int {
        unsafe extern "C" fn should_stop(stop: *mut c_void) -> c_int {
            // SAFETY: `search` passes a `Stop` that outlives the solve.
            c_int::from(unsafe { &*stop.cast::<Stop>() }.should_stop())
        }
        self.declare_all(assumptions);
        let raw = self.handle.raw();
        // SAFETY: the solver is live, the literals are declared, and the callback is removed again.
        unsafe {
            for number in assumptions.iter().filter_map(|&lit| self.variables.get(lit)) {
                sys::ccadical_assume(raw, number);
            }
            if let Some(conflicts) = limits.conflicts {
                sys::ccadical_limit(raw, c"conflicts".as_ptr(), conflicts.try_into().unwrap_or(c_int::MAX));
            }
            sys::ccadical_set_terminate(raw, (&raw const limits.stop).cast_mut().cast(), Some(should_stop));
            let status = sys::ccadical_solve(raw);
            sys::ccadical_set_terminate(raw, std::ptr::null_mut(), None);
            status
        }
    }

    /// Copies the model or core at once, as CaDiCaL aborts when asked for them in any later state.
    fn read_answer(&mut self, status: c_int, assumptions: &[Lit]) -> Answer {
        let (raw, variables) = (self.handle.raw(), &self.variables);
        match status {
            10 => {
                let numbers =
                    (0..variables.count() as u32).filter_map(|var| variables.get(Lit::positive(var)));
                self.model.clear();
                // SAFETY: the solver is live and satisfied.
                self.model.extend(numbers.map(|number| unsafe { sys::ccadical_val(raw, number) } > 0));
                Answer::Satisfiable
            }
            20 => {
                // SAFETY: the solver is live and unsatisfied.
                let failed = |number| unsafe { sys::ccadical_failed(raw, number) } != 0;
                self.core.clear();
                self.core.extend(assumptions.iter().filter(|&&lit| variables.get(lit).is_some_and(failed)));
                Answer::Unsatisfiable
            }
            _ => Answer::Unknown,
        }
    }
}

impl Backend for Cadical {
    fn version(&self) -> String {
        ffi::version()
    }

    fn capabilities(&self) -> Capabilities {
        let mut can = Capabilities::default();
        can.incremental = true;
        can.cores = true;
        can.interrupt = true;
        can.conflict_budget = true;
        can.phases = Phases::Sticky;
        can.fixed = true;
        can.statistics = true;
        can.seed = true;
        can.proof = true;
        can
    }

    fn add_clause(&mut self, clause: &[Lit]) {
        self.declare_all(clause);
        let raw = self.handle.raw();
        // SAFETY: the solver is live and the literals are declared.
        unsafe {
            for number in clause.iter().filter_map(|&lit| self.variables.get(lit)) {
                sys::ccadical_add(raw, number);
            }
            sys::ccadical_add(raw, 0);
        }
    }

    fn solve(&mut self, assumptions: &[Lit], limits: &Limits) -> Result<Answer, BackendError> {
        if limits.stop.should_stop() {
            return Ok(Answer::Unknown);
        }
        let status = self.search(assumptions, limits);
        let answer = self.read_answer(status, assumptions);
        self.handle.close_proof()?;
        Ok(answer)
    }

    fn value(&self, lit: Lit) -> bool {
        self.model.get(lit.vidx()).is_some_and(|&value| value) == lit.is_pos()
    }

    fn core(&self, _assumptions: &[Lit]) -> Vec<Lit> {
        self.core.clone()
    }

    fn set_phase(&mut self, lit: Lit) {
        let number = self.variables.declare(&self.handle, lit);
        // SAFETY: the solver is live and the literal is declared.
        unsafe { sys::ccadical_phase(self.handle.raw(), number) }
    }

    fn unset_phase(&mut self, var: Var) {
        if let Some(number) = self.variables.get(var.pos_lit()) {
            // SAFETY: the solver is live and the literal is declared.
            unsafe { sys::ccadical_unphase(self.handle.raw(), number) }
        }
    }

    fn fixed(&self, lit: Lit) -> Option<bool> {
        // SAFETY: the solver is live and the literal is declared.
        let sign = unsafe { sys::ccadical_fixed(self.handle.raw(), self.variables.get(lit)?) };
        (sign != 0).then_some(sign > 0)
    }

    fn statistics(&self) -> Statistics {
        let count = |name| self.handle.statistic(name);
        Statistics::new(count(c"conflicts"), count(c"decisions"), count(c"propagations"))
    }
}
