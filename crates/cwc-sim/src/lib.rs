//! Exact, incremental stochastic simulation of CWC models.
