//! The Markov chain of a CWC model: state space, exact solution and properties.
