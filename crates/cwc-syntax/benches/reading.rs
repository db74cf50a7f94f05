//! Reads the largest source of each shape that the limits allow, and compares its peak memory with
//! the limit. It keeps the estimate in `src/size.rs` honest. Linux only.

#![allow(clippy::disallowed_methods, clippy::disallowed_macros, clippy::disallowed_types)]

use std::process::Command;

use cwc_core::limits::{MAX_READING_BYTES, MAX_SOURCE_BYTES};

/// A start, a part that repeats, and an end. In the part, `%` is its number and `&` the next.
const SHAPES: &[[&str; 3]] = &[
    ["init ", "a ", ""],
    ["init ", "a% ", "\nobserve n = 1"],
    ["init ", "a% ", "\nsimulate samples 1"],
    ["init ", "+", ""],
    ["init ", "(|)", ""],
    ["init ", "(m|a)", ""],
    ["init ", "(m|%*a)", ""],
    ["init ", "1*", "a"],
    ["init ", "1*a ", ""],
    ["param k = ", "1+", "1"],
    ["param k = ", "-", "1"],
    ["param k = ", "k^", "1"],
    ["rule ", "a% ", "=> b"],
    ["rule ", "(~x%|)", "=> b"],
    ["rule (|~X) => ", "(|~X)", ""],
    ["", "rule a=>b\n", ""],
    ["", "rule a<->b\n", ""],
    ["", "rule a%<=>a&@1,2\n", "observe n = 1"],
    ["", "rule(a~x|b~X)<=>(a~x|c~X)@1,2\n", ""],
    ["", "rule(|(|(|(|~X))))<=>(|(|(|(|~X))))\n", ""],
    ["", "rule a=>b@=count(a)/(1+count(a))\n", ""],
    ["", "observe n%=count((~x|%*a~X))\n", "simulate samples 1"],
    ["observe n0=1\n", "observe n&=n%+1\n", ""],
    ["observe n0=1\n", "observe n&=n%+n%\n", ""],
    ["param k0=1\n", "param k&=k%+1\n", ""],
    ["", "event when count(a)>% do add a\n", ""],
    ["event at 0 do ", "add a,", "add a"],
];

fn source([start, part, end]: [&str; 3], most_bytes: usize) -> String {
    let mut source = start.to_owned();
    for number in 0.. {
        let part = part.replace('%', &number.to_string()).replace('&', &(number + 1).to_string());
        if source.len() + part.len() + end.len() + 100 > most_bytes {
            break;
        }
        source += &part;
    }
    source + end
}

fn largest_allowed(shape: [&str; 3]) -> usize {
    let diagnostics = cwc_syntax::read(&source(shape, MAX_SOURCE_BYTES), &[]).diagnostics;
    let refusal = diagnostics.iter().find(|it| it.message.contains("GB of memory"));
    refusal.map_or(MAX_SOURCE_BYTES, |refusal| refusal.span.start)
}

/// Other work on the machine disturbs this less than the clock.
fn processor_seconds() -> f64 {
    let figures = std::fs::read_to_string("/proc/self/schedstat").unwrap();
    figures.split(' ').next().unwrap().parse::<f64>().unwrap() / 1e9
}

/// Runs in a process of its own, so that the peak is this shape's.
fn measure(shape: [&str; 3], bytes: usize) {
    let source = source(shape, bytes);
    let began = processor_seconds();
    let is_valid = !cwc_syntax::check(&source, &[]).has_errors();
    let seconds = processor_seconds() - began;
    let status = std::fs::read_to_string("/proc/self/status").unwrap();
    let peak =
        status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.split_whitespace().next());
    let share = peak.unwrap().parse::<f64>().unwrap() * 1024.0 / MAX_READING_BYTES as f64;
    let (megabytes, result) = (source.len() as f64 / 1e6, if is_valid { "read" } else { "errors" });
    println!("{share:5.2} of the limit {seconds:5.1} s {megabytes:5.1} MB {result:6} {shape:?}");
}

fn main() {
    let numbers: Vec<usize> = std::env::args().filter_map(|word| word.parse().ok()).collect();
    if let [shape, bytes] = numbers[..] {
        return measure(SHAPES[shape], bytes);
    }
    for (number, &shape) in SHAPES.iter().enumerate() {
        let arguments = [number, largest_allowed(shape)].map(|number| number.to_string());
        let status = Command::new(std::env::current_exe().unwrap()).args(arguments).status();
        assert!(status.unwrap().success());
    }
}
