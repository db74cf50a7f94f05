//! diffsol's BDF on a [`System`], in a form that can be kept and cloned.
//!
//! A copy of diffsol's solver does not go on as the original does. So the steps come in **legs**: a
//! clone keeps only the start of the current leg, and takes its steps again when it is first used.

use std::fmt;
use std::panic::AssertUnwindSafe;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use diffsol::{
    Bdf, BdfState, ConstantOp, DiffsolError, Matrix, NalgebraContext, NalgebraMat, NalgebraVec,
    NonLinearOp, NonLinearOpJacobian, OdeBuilder, OdeEquations, OdeEquationsRef, OdeSolverMethod,
    OdeSolverProblem, Op, UnitCallable, Vector, VectorCommon,
};

use super::lu::SparseLu;
use super::scales::RELATIVE;
use super::system::System;

pub type Dense = NalgebraMat<f64>;
pub type Values = NalgebraVec<f64>;

/// An amount that is below zero by no more than so many tolerances may be meant as zero.
const UNDERSHOOT: f64 = 1e4;

/// What a leg starts from.
struct Leg {
    /// The solver counts its time from here, so that the steps after a jump can be very short.
    origin: f64,
    registers: Vec<f64>,
    tolerances: Vec<f64>,
    /// Where the leg before ended, unless this is a fresh start.
    history: Option<BdfState<Values>>,
}

struct Equations {
    system: Arc<System>,
    leg: Arc<Leg>,
    registers: Mutex<Vec<f64>>,
    context: NalgebraContext,
}

type Stepper<'a> = Bdf<'a, Equations, SparseLu>;

self_cell::self_cell!(
    struct Live {
        owner: OdeSolverProblem<Equations>,
        #[not_covariant]
        dependent: Stepper,
    }
);

pub struct Solver {
    system: Arc<System>,
    leg: Arc<Leg>,
    steps: u32,
    live: Option<AssertUnwindSafe<Live>>,
    /// What [`Solver::load`] last found.
    state: Values,
}

impl Solver {
    /// Starts from the state in the registers.
    pub fn new(
        system: &Arc<System>,
        origin: f64,
        registers: &[f64],
        tolerances: Vec<f64>,
    ) -> Solver {
        let leg =
            Arc::new(Leg { origin, registers: registers.to_vec(), tolerances, history: None });
        let state = Values::zeros(system.states.len(), NalgebraContext::default());
        Solver { system: system.clone(), leg, steps: 0, live: None, state }
    }

    /// Those of the current leg.
    pub fn steps(&self) -> u32 {
        self.steps
    }

    /// Goes on at the same order and step size.
    pub fn begin_leg(&mut self, tolerances: Vec<f64>) -> Result<(), DiffsolError> {
        let history = Some(self.live()?.with_dependent(|_, stepper| stepper.state_clone()));
        let (origin, registers) = (self.leg.origin, self.leg.registers.clone());
        self.leg = Arc::new(Leg { origin, registers, tolerances, history });
        (self.steps, self.live) = (0, None);
        Ok(())
    }

    /// Gives the time that it reaches. After an error the solver is of no further use.
    pub fn step(&mut self) -> Result<f64, DiffsolError> {
        let elapsed = self.live()?.with_dependent_mut(|_, it| it.step().map(|_| it.state().t))?;
        self.steps += 1;
        Ok(self.leg.origin + elapsed)
    }

    /// Puts the state at a time within the last step into the registers.
    pub fn load(&mut self, time: f64, registers: &mut [f64]) -> Result<(), DiffsolError> {
        self.live()?;
        let (origin, state) = (self.leg.origin, &mut self.state);
        if let Some(live) = &self.live {
            live.with_dependent(|_, stepper| match stepper.state() {
                end if time >= origin + end.t => {
                    state.copy_from(end.y);
                    Ok(())
                }
                end => stepper.interpolate_inplace((time - origin).min(end.t), state),
            })?;
        }
        self.system.load(registers, time, state.inner().as_slice());
        Ok(())
    }

    fn live(&mut self) -> Result<&mut Live, DiffsolError> {
        match self.live {
            Some(ref mut live) => Ok(live),
            None => {
                let live = self.replay()?;
                Ok(self.live.insert(AssertUnwindSafe(live)))
            }
        }
    }

    fn replay(&self) -> Result<Live, DiffsolError> {
        let mut problem = OdeBuilder::<Dense>::new()
            .rtol(RELATIVE)
            .atol(self.leg.tolerances.iter().copied())
            .build_from_eqn(Equations {
                system: self.system.clone(),
                leg: self.leg.clone(),
                registers: Mutex::new(self.leg.registers.clone()),
                context: NalgebraContext::default(),
            })?;
        let options = &mut problem.ode_options;
        (options.max_number_timesteps, options.min_timestep) = (usize::MAX, 1e-290);
        (options.max_error_test_failures, options.max_nonlinear_solver_failures) = (200, 100);
        (options.min_timestep_growth, options.max_timestep_growth) = (Some(1.5), Some(10.0));
        options.min_timestep_shrink = Some(0.2);
        Live::try_new(problem, |problem| {
            let state = match &self.leg.history {
                Some(state) => state.clone(),
                None => problem.bdf_state::<SparseLu>()?,
            };
            let mut stepper = problem.bdf_solver::<SparseLu>(state)?;
            (0..self.steps).try_for_each(|_| stepper.step().map(drop))?;
            Ok(stepper)
        })
    }
}

impl Clone for Solver {
    fn clone(&self) -> Solver {
        let Solver { system, leg, steps, state, .. } = self;
        let (system, leg, state) = (system.clone(), leg.clone(), state.clone());
        Solver { system, leg, steps: *steps, live: None, state }
    }
}

impl fmt::Debug for Solver {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Solver from {}, {} steps into its leg", self.leg.origin, self.steps)
    }
}

impl Equations {
    fn loaded(&self, state: &Values, elapsed: f64) -> MutexGuard<'_, Vec<f64>> {
        let mut registers = self.registers.lock().unwrap_or_else(PoisonError::into_inner);
        self.system.load(&mut registers, self.leg.origin + elapsed, state.inner().as_slice());
        registers
    }
}

/// Like [`System::slopes`], but takes an amount that is just below zero for zero, if it must.
pub fn forgiving_slopes(
    system: &System,
    registers: &mut [f64],
    tolerances: &[f64],
    slopes: &mut [f64],
) -> bool {
    system.slopes(registers, slopes) || {
        for (&node, tolerance) in system.states.iter().zip(tolerances) {
            if (-UNDERSHOOT * tolerance..0.0).contains(&registers[node as usize]) {
                registers[node as usize] = 0.0;
            }
        }
        system.slopes(registers, slopes)
    }
}

impl Op for Equations {
    type T = f64;
    type V = Values;
    type M = Dense;
    type C = NalgebraContext;

    fn context(&self) -> &NalgebraContext {
        &self.context
    }

    fn nstates(&self) -> usize {
        self.system.states.len()
    }

    fn nout(&self) -> usize {
        self.nstates()
    }

    fn nparams(&self) -> usize {
        0
    }
}

impl NonLinearOp for Equations {
    fn call_inplace(&self, state: &Values, elapsed: f64, slopes: &mut Values) {
        let (registers, slopes) = (&mut self.loaded(state, elapsed), slopes.inner_mut());
        forgiving_slopes(&self.system, registers, &self.leg.tolerances, slopes.as_mut_slice());
    }
}

impl NonLinearOpJacobian for Equations {
    fn jac_mul_inplace(&self, state: &Values, elapsed: f64, by: &Values, product: &mut Values) {
        let (by, product) = (by.inner().as_slice(), product.inner_mut().as_mut_slice());
        product.fill(0.0);
        let add = |at, value| product[at % by.len()] += value * by[at / by.len()];
        self.system.jacobian(&mut self.loaded(state, elapsed), add);
    }

    fn jacobian_inplace(&self, state: &Values, elapsed: f64, matrix: &mut Dense) {
        let cells = matrix.inner_mut().as_mut_slice();
        cells.fill(0.0);
        self.system.jacobian(&mut self.loaded(state, elapsed), |at, value| cells[at] += value);
    }
}

impl ConstantOp for Equations {
    fn call_inplace(&self, _: f64, state: &mut Values) {
        state.inner_mut().as_mut_slice().copy_from_slice(&self.system.state(&self.leg.registers));
    }
}

impl<'a> OdeEquationsRef<'a> for Equations {
    type Rhs = &'a Equations;
    type Init = &'a Equations;
    type Mass = UnitCallable<Dense>;
    type Root = UnitCallable<Dense>;
    type Out = UnitCallable<Dense>;
    type Reset = UnitCallable<Dense>;
}

impl OdeEquations for Equations {
    fn rhs(&self) -> &Equations {
        self
    }

    fn init(&self) -> &Equations {
        self
    }

    fn mass(&self) -> Option<UnitCallable<Dense>> {
        None
    }

    // Params are in the registers, so diffsol has none to set or get.
    fn set_params(&mut self, _: &Values) {}

    fn get_params(&self, _: &mut Values) {}
}
