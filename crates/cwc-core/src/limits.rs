//! The limits that hold when a model loads and while it runs.

/// Bytes of source text, and of a link once it is decompressed.
pub const MAX_SOURCE_BYTES: usize = 16 << 20;

/// Bytes of memory for reading a source, by an estimate from its tokens.
pub const MAX_READING_BYTES: usize = 1_000_000_000;

/// Brackets of any kind inside one another in a source.
pub const MAX_BRACKET_DEPTH: usize = 200_000;

/// Values that the indices of all families take together.
pub const MAX_MEMBERS: usize = 1_000_000;

/// Compartments inside one another.
pub const MAX_DEPTH: u32 = 100_000;

/// Copies of one atom in one wrap or content. The sum of two such counts is still exact in an `f64`.
pub const MAX_COPIES: u64 = 4_000_000_000_000_000;

/// Compartments in a term, at all depths together.
pub const MAX_COMPARTMENTS: u64 = 2_000_000;

/// Copies of items with draws or shares in them that one right side or term works out one by one.
pub const MAX_WRITTEN_OUT: u64 = 10_000_000;

/// Bytes for the compartments of one run. Only a model with very many patterns comes near it.
pub const MAX_RUN_BYTES: u64 = 2 << 30;

/// Operations in one expression, with the observables that it names written out.
pub const MAX_EXPRESSION_OPS: usize = 100_000;

/// Intervals between the samples of a run.
pub const MAX_SAMPLES: u32 = 1_000_000;

/// Samples times observables: the numbers that one run records.
pub const MAX_TABLE_CELLS: u64 = 20_000_000;

/// Runs in an ensemble.
pub const MAX_RUNS: u64 = 1_000_000_000;

/// Times that one event with `every` fires in a run.
pub const MAX_OCCURRENCES: u64 = 1_000_000_000;

/// Values of one swept param.
pub const MAX_SWEEP_VALUES: usize = 1_000;

/// Compartments tried in the search for the next match of a pattern.
pub const MAX_MATCH_ATTEMPTS: u64 = 50_000_000;

/// Matches that one plain enumeration goes through.
pub const MAX_MATCHES: u64 = 5_000_000;
