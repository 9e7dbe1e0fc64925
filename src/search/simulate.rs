//! Plain floating-point simulation, to guess where to look. Nothing here is rigorous.

use crate::expr::Leaf;
use crate::model::System;

/// The field in floats, with each parameter at its midpoint. Unknown functions give NaN.
pub(super) fn approx_field(system: &System) -> impl Fn(f64, &[f64]) -> Vec<f64> + '_ {
    let parameters: Vec<_> = system.parameters().iter().map(|parameter| parameter.range.mid().to_f64()).collect();
    move |time, state| {
        let leaf = |leaf| match leaf {
            Leaf::Time => time,
            Leaf::Var(index) => state[index],
            Leaf::Param(index) => parameters[index],
            Leaf::Unknown(_) => f64::NAN,
        };
        system.field().iter().map(|equation| equation.approx_value(&leaf)).collect()
    }
}

/// The stages of the Dormand-Prince pair; the last row is the fifth-order solution.
const STAGES: [&[f64]; 6] = [
    &[1.0 / 5.0],
    &[3.0 / 40.0, 9.0 / 40.0],
    &[44.0 / 45.0, -56.0 / 15.0, 32.0 / 9.0],
    &[19372.0 / 6561.0, -25360.0 / 2187.0, 64448.0 / 6561.0, -212.0 / 729.0],
    &[9017.0 / 3168.0, -355.0 / 33.0, 46732.0 / 5247.0, 49.0 / 176.0, -5103.0 / 18656.0],
    &[35.0 / 384.0, 0.0, 500.0 / 1113.0, 125.0 / 192.0, -2187.0 / 6784.0, 11.0 / 84.0],
];
const ERROR: [f64; 7] =
    [71.0 / 57600.0, 0.0, -71.0 / 16695.0, 71.0 / 1920.0, -17253.0 / 339200.0, 22.0 / 525.0, -1.0 / 40.0];
const MOST_STEPS: usize = 200_000;

/// The points `(time, state)` of a solution, from `start` to `until` unless it blows up or needs too many steps.
/// Each step keeps its error under `tolerance`, relative to each coordinate.
pub(super) fn approx_solution<'a>(
    field: &'a impl Fn(f64, &[f64]) -> Vec<f64>,
    start: (f64, Vec<f64>),
    until: f64,
    tolerance: f64,
) -> impl Iterator<Item = (f64, Vec<f64>)> + 'a {
    let mut step: f64 = 1e-3;
    let mut slopes = vec![field(start.0, &start.1)];
    let mut tries = 0..MOST_STEPS;
    std::iter::successors(Some(start), move |(time, state)| {
        while *time < until && time + step > *time && tries.next().is_some() {
            let length = step.min(until - time);
            let combine = |weights: &[f64], slopes: &[Vec<f64>], i: usize| {
                length * weights.iter().zip(slopes).map(|(weight, slope)| weight * slope[i]).sum::<f64>()
            };
            slopes.truncate(1);
            let mut next = Vec::new();
            for weights in STAGES {
                next = (0..state.len()).map(|i| state[i] + combine(weights, &slopes, i)).collect();
                slopes.push(field(time + length * weights.iter().sum::<f64>(), &next));
            }
            let scale = |i: usize| tolerance * (state[i].abs() + next[i].abs() + 1e-30);
            let error = (0..state.len()).map(|i| (combine(&ERROR, &slopes, i) / scale(i)).abs()).sum::<f64>();
            step = length * if error.is_nan() { 0.2 } else { (0.9 / error.sqrt().sqrt()).clamp(0.2, 4.0) };
            if error <= 1.0 {
                slopes.swap(0, 6);
                return Some((if length == until - time { until } else { time + length }, next));
            }
        }
        None
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::expression;

    #[test]
    fn the_logistic_curve_is_followed() {
        let system = System::from_field(vec![expression("x*(1 - x)")]);
        let field = approx_field(&system);
        let (time, state) = approx_solution(&field, (0.0, vec![0.5]), 3.0, 1e-10).last().unwrap();
        assert_eq!(time, 3.0);
        assert!((state[0] - 1.0 / (1.0 + (-3.0f64).exp())).abs() < 1e-8);
    }
}
