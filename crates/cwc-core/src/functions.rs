//! The rarer functions of one number. They are made of those that the page loads anyway, in forms
//! that keep their digits near zero and far from it.

use std::f64::consts::LN_2;

use libm::{atan, exp, log};

/// Above this, 1 is lost beside the square.
const LARGE: f64 = 1e9;

/// `exp(x) - 1`. The quotient cancels the rounding of the exponential.
fn exp_less_one(x: f64) -> f64 {
    match exp(x) {
        1.0 => x,
        power if x.abs() > 1.0 => power - 1.0,
        power => (power - 1.0) * (x / log(power)),
    }
}

/// `ln(1 + x)`, in the same way.
fn ln_of_one_plus(x: f64) -> f64 {
    match 1.0 + x {
        1.0 => x,
        sum if x > 1.0 => log(sum),
        sum => log(sum) * (x / (sum - 1.0)),
    }
}

pub fn asin(x: f64) -> f64 {
    atan(x / ((1.0 - x) * (1.0 + x)).sqrt())
}

pub fn acos(x: f64) -> f64 {
    2.0 * atan(((1.0 - x) / (1.0 + x)).sqrt())
}

pub fn sinh(x: f64) -> f64 {
    (exp_less_one(x) - exp_less_one(-x)) / 2.0
}

pub fn cosh(x: f64) -> f64 {
    (exp(x) + exp(-x)) / 2.0
}

pub fn tanh(x: f64) -> f64 {
    let less = exp_less_one(-2.0 * x.abs());
    (less / (less + 2.0)).copysign(x)
}

pub fn asinh(x: f64) -> f64 {
    let size = x.abs();
    let value = if size > LARGE {
        log(size) + LN_2
    } else {
        ln_of_one_plus(size + x * x / (1.0 + (1.0 + x * x).sqrt()))
    };
    value.copysign(x)
}

pub fn acosh(x: f64) -> f64 {
    match x - 1.0 {
        _ if x > LARGE => log(x) + LN_2,
        above => ln_of_one_plus(above + above.sqrt() * (x + 1.0).sqrt()),
    }
}

pub fn atanh(x: f64) -> f64 {
    (ln_of_one_plus(x) - ln_of_one_plus(-x)) / 2.0
}

pub fn factorial(n: f64) -> f64 {
    if n < 0.0 || n.fract() != 0.0 {
        return f64::NAN;
    }
    (1..=n.min(171.0) as u32).map(f64::from).product()
}

#[cfg(test)]
mod tests {
    type Function = fn(f64) -> f64;

    #[test]
    fn each_keeps_its_digits_at_every_size() {
        let pairs: [(Function, Function); 8] = [
            (super::asin, libm::asin),
            (super::acos, libm::acos),
            (super::sinh, libm::sinh),
            (super::cosh, libm::cosh),
            (super::tanh, libm::tanh),
            (super::asinh, libm::asinh),
            (super::acosh, libm::acosh),
            (super::atanh, libm::atanh),
        ];
        let sizes =
            [0.0, 1e-300, 1e-20, 1e-9, 0.3, 1.0 - 1e-12, 1.0, 1.0 + 1e-12, 7.0, 600.0, 1e200];
        for (nth, (own, reference)) in pairs.into_iter().enumerate() {
            for x in sizes.into_iter().flat_map(|size| [size, -size]) {
                let (got, right) = (own(x), reference(x));
                let is_close = got == right || (got - right).abs() <= 1e-15 * right.abs();
                assert!(is_close || got.is_nan() && right.is_nan(), "{nth} at {x}: {got}, {right}");
            }
        }
    }
}
