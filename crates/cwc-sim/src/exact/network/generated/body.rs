//! The function that is being written, and a vector type whose operations write to it.
//!
//! With that type, the code that draws random numbers and works out rates also generates itself.

use std::cell::RefCell;

use wasm_encoder::{
    CodeSection, ExportKind, ExportSection, Function, FunctionSection, ImportSection,
    InstructionSink, MemArg, MemoryType, Module, TypeSection, ValType,
};

use crate::vector::{Arithmetic, binary};

/// The function's parameters: five addresses, the steps that are left, and the active lanes.
pub const CLOCKS: u32 = 0;
pub const REGISTERS: u32 = 1;
pub const TOTALS: u32 = 2;
pub const LAST_WATCHED: u32 = 3;
pub const TABLES: u32 = 4;
pub const STEPS: u32 = 5;
pub const ACTIVE: u32 = 6;
/// Its whole-number locals: the lanes that must stop, and where two lanes' changes are.
pub const STOPS: u32 = 7;
pub const CHANGES: [u32; 2] = [8, 9];
const FIRST_VECTOR: u32 = 10;

#[derive(Default)]
struct Body {
    code: Vec<u8>,
    /// The vector locals that are in use, and the most that ever were.
    locals: u32,
    most_locals: u32,
    /// The bits of each constant, and where in the tables the first lies, in bytes.
    constants: Vec<u64>,
    constants_at: usize,
}

thread_local! {
    // The operations of a vector take no context.
    static BODY: RefCell<Body> = RefCell::default();
}

pub fn begin(constants_at: usize) {
    BODY.set(Body { constants_at, ..Body::default() });
}

/// The module, and the constants that it expects in the tables, once for each of two lanes.
pub fn finish() -> (Vec<u8>, Vec<u64>) {
    let Body { code, most_locals, constants, .. } = BODY.take();
    let (mut types, mut imports) = (TypeSection::new(), ImportSection::new());
    types.ty().function([ValType::I32; STOPS as usize], [ValType::I32]);
    let memory = MemoryType {
        minimum: 0,
        maximum: None,
        memory64: false,
        shared: false,
        page_size_log2: None,
    };
    imports.import("env", "memory", memory);
    let mut function =
        Function::new([(FIRST_VECTOR - STOPS, ValType::I32), (most_locals, ValType::V128)]);
    function.raw(code);
    let mut module = Module::new();
    module.section(&types).section(&imports).section(FunctionSection::new().function(0));
    module.section(ExportSection::new().export("run", ExportKind::Func, 0));
    module.section(CodeSection::new().function(&function));
    (module.finish(), constants)
}

/// Adds instructions.
pub fn write(instructions: &dyn Fn(&mut InstructionSink<'_>)) {
    BODY.with_borrow_mut(|body| instructions(&mut InstructionSink::new(&mut body.code)));
}

/// Lets later code use the locals again. No [`Symbol`] may be kept past this.
pub fn free_locals() {
    BODY.with_borrow_mut(|body| body.locals = 0);
}

pub fn offset(bytes: usize) -> MemArg {
    MemArg { offset: bytes as u64, align: 0, memory_index: 0 }
}

/// Two lanes of the generated code.
#[derive(Clone, Copy)]
pub enum Symbol {
    Local(u32),
    /// At so many bytes into the tables. V8 builds a literal vector anew in four instructions each
    /// time, so reading it is a fifth faster.
    Constant(usize),
}

impl Symbol {
    /// What `instructions` leave on the stack, after the `operands`.
    pub fn of(operands: &[Symbol], instructions: &dyn Fn(&mut InstructionSink<'_>)) -> Symbol {
        operands.iter().for_each(|operand| operand.push());
        write(instructions);
        let local = BODY.with_borrow_mut(|body| {
            body.locals += 1;
            body.most_locals = body.most_locals.max(body.locals);
            FIRST_VECTOR + body.locals - 1
        });
        write(&|code| _ = code.local_set(local));
        Symbol::Local(local)
    }

    pub fn push(self) {
        write(&|code| match self {
            Symbol::Local(local) => _ = code.local_get(local),
            Symbol::Constant(bytes) => _ = code.local_get(TABLES).v128_load(offset(bytes)),
        });
    }

    /// From so many bytes past the address in a local.
    pub fn load(address: u32, bytes: usize) -> Symbol {
        Symbol::of(&[], &|code| _ = code.local_get(address).v128_load(offset(bytes)))
    }

    pub fn store(self, address: u32, bytes: usize) {
        write(&|code| _ = code.local_get(address));
        self.push();
        write(&|code| _ = code.v128_store(offset(bytes)));
    }

    /// That lane of this vector, and then the same of the other.
    pub fn interleave(self, other: Symbol, lane: usize) -> Symbol {
        let bytes = std::array::from_fn(|at| (8 * lane + at % 8 + at / 8 * 16) as u8);
        Symbol::of(&[self, other], &|code| _ = code.i8x16_shuffle(bytes))
    }
}

impl Arithmetic for Symbol {
    binary! { a, b;
        add => Symbol::of(&[a, b], &|code| _ = code.f64x2_add()),
        sub => Symbol::of(&[a, b], &|code| _ = code.f64x2_sub()),
        mul => Symbol::of(&[a, b], &|code| _ = code.f64x2_mul()),
        div => Symbol::of(&[a, b], &|code| _ = code.f64x2_div()),
        and => Symbol::of(&[a, b], &|code| _ = code.v128_and()),
        or => Symbol::of(&[a, b], &|code| _ = code.v128_or()),
        xor => Symbol::of(&[a, b], &|code| _ = code.v128_xor()),
        add_bits => Symbol::of(&[a, b], &|code| _ = code.i64x2_add()),
        at_most => Symbol::of(&[a, b], &|code| _ = code.f64x2_le()),
        differs => Symbol::of(&[a, b], &|code| _ = code.f64x2_ne()),
    }

    /// Equal constants are not shared, so that other values of the params give the same code.
    fn splat(value: f64) -> Symbol {
        BODY.with_borrow_mut(|body| {
            body.constants.push(value.to_bits());
            Symbol::Constant(body.constants_at + 16 * (body.constants.len() - 1))
        })
    }

    fn shift_left(self, bits: u32) -> Symbol {
        Symbol::of(&[self], &|code| _ = code.i32_const(bits as i32).i64x2_shl())
    }

    fn shift_right(self, bits: u32) -> Symbol {
        Symbol::of(&[self], &|code| _ = code.i32_const(bits as i32).i64x2_shr_u())
    }
}
