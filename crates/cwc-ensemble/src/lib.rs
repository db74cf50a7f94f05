//! Statistics over many runs of a CWC model: ensembles, slices and sweeps.
