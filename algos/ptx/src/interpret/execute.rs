//! Runs one thread at a time, and stops at anything whose outcome the hardware does not promise.

use super::program::{Action, Direction, Function, Kernel, SPECIAL, Slot, Source, Type};
use crate::Error;

/// Jumps by one thread: above the highest repeat count, so that only an endless loop meets it.
const MAX_BRANCHES: u32 = 1 << 20;
/// Argument `k` starts at address `(k + 1) << 48`, so no overrun lands in another array.
const ARRAY_SHIFT: u32 = 48;

/// The threads of a launch, in one dimension.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Grid {
    /// Blocks in the grid.
    pub blocks: u32,
    /// Threads in each block.
    pub threads: u32,
}

/// What is passed for one parameter of a kernel.
#[derive(Debug)]
#[non_exhaustive]
pub enum Argument<'a> {
    /// A pointer to words that the kernel may only read.
    Input(&'a [u32]),
    /// A pointer to words that it may write.
    Output(&'a mut [u32]),
    /// A 32-bit value.
    Word(u32),
}

impl Argument<'_> {
    fn words(&self) -> &[u32] {
        match self {
            Argument::Input(words) => words,
            Argument::Output(words) => words,
            Argument::Word(_) => &[],
        }
    }
}

pub fn launch(kernel: &Kernel, grid: Grid, arguments: &mut [Argument]) -> Result<(), Error> {
    let widths = arguments.iter().map(|argument| if matches!(argument, Argument::Word(_)) { 32 } else { 64 });
    if !widths.eq(kernel.parameters.iter().map(|ty| ty.bits)) {
        let reason = format!("the parameters of {} do not match the arguments", kernel.name);
        return Err(Error::Refused { line: kernel.line, reason });
    }
    let mut thread = Thread { kernel, arguments, registers: vec![(0, 0); kernel.slots as usize], id: 0, carry: None };
    for block in 0..grid.blocks {
        for index in 0..grid.threads {
            thread.start([index, grid.threads, block, grid.blocks]);
            thread.run().map_err(|(line, reason)| Error::Refused {
                line,
                reason: format!("{reason} (kernel {}, block {block}, thread {index})", kernel.name),
            })?;
        }
    }
    Ok(())
}

struct Thread<'a, 'm> {
    kernel: &'a Kernel,
    arguments: &'a mut [Argument<'m>],
    /// Each value with the `id` of the thread that wrote it, so that no thread sees another's.
    registers: Vec<(u64, u64)>,
    id: u64,
    carry: Option<(Direction, bool)>,
}

impl Thread<'_, '_> {
    fn start(&mut self, special: [u32; SPECIAL.len()]) {
        self.id += 1;
        self.carry = None;
        let parameters = self.arguments.iter().zip(1u64..).map(|(argument, k)| match argument {
            Argument::Word(word) => u64::from(*word),
            _ => k << ARRAY_SHIFT,
        });
        for (register, value) in self.registers.iter_mut().zip(special.map(u64::from).into_iter().chain(parameters)) {
            *register = (value, self.id);
        }
    }

    fn run(&mut self) -> Result<(), (u32, String)> {
        let (mut next, mut branches) = (0, 0);
        while let Some(statement) = self.kernel.statements.get(next) {
            let here = |reason| (statement.line, reason);
            next += 1;
            if let Some((slot, wanted)) = statement.guard
                && (self.read(Source::Slot(slot)).map_err(here)? != 0) != wanted
            {
                continue;
            }
            match statement.action {
                Action::Return => break,
                Action::Branch(_) if branches == MAX_BRANCHES => {
                    return Err(here(format!("a thread may take at most {MAX_BRANCHES} branches")));
                }
                Action::Branch(label) => (next, branches) = (self.kernel.labels[label], branches + 1),
                _ => self.act(&statement.action).map_err(here)?,
            }
        }
        Ok(())
    }

    fn act(&mut self, action: &Action) -> Result<(), String> {
        match *action {
            Action::Compute { function, d, to, args: [x, y, z] } => {
                let values = [x.1.value(self.read(x.0)?), y.1.value(self.read(y.0)?), z.1.value(self.read(z.0)?)];
                self.write(d, evaluate(function, values, to) as u64 & to.mask());
            }
            Action::Chained { function, d, args: [x, y, z], carry_in, carry_out } => {
                let [x, y, z] = [self.read(x)?, self.read(y)?, self.read(z)?];
                let direction =
                    if function == Function::Subtract { Direction::Subtraction } else { Direction::Addition };
                let carry = if carry_in { self.take_carry(direction)? } else { 0 };
                let total = match function {
                    Function::Subtract => x.wrapping_sub(y + carry),
                    Function::MultiplyAdd => ((x * y) & Type::U32.mask()) + z + carry,
                    Function::MultiplyHighAdd => ((x * y) >> 32) + z + carry,
                    _ => x + y + carry,
                };
                self.carry = carry_out.then_some((direction, total >> 32 != 0));
                self.write(d, total & Type::U32.mask());
            }
            Action::Unpack { d, from } => {
                let value = self.read(from)?;
                self.write(d[0], value & Type::U32.mask());
                self.write(d[1], value >> 32);
            }
            Action::Load { d: (first, second), base, offset } => {
                let address = self.read(base)?.wrapping_add(offset);
                if second.is_some() && !address.is_multiple_of(8) {
                    return Err("a two-word load is not aligned to 8 bytes".into());
                }
                for (slot, address) in [first].into_iter().chain(second).zip([address, address.wrapping_add(4)]) {
                    let (array, index) = self.locate(address)?;
                    self.write(slot, self.arguments[array].words()[index].into());
                }
            }
            Action::Store { from, base, offset } => {
                let value = self.read(from)? as u32;
                let (array, index) = self.locate(self.read(base)?.wrapping_add(offset))?;
                match &mut self.arguments[array] {
                    Argument::Output(words) => words[index] = value,
                    _ => return Err(format!("a store to argument {array}, which is an input")),
                }
            }
            Action::Boundary | Action::Branch(_) | Action::Return => self.carry = None,
        }
        Ok(())
    }

    /// A carry can be read once. PTX would let it be read again, but that is how a dropped `.cc` hides.
    fn take_carry(&mut self, reader: Direction) -> Result<u64, String> {
        match self.carry.take() {
            Some((writer, carry)) if writer == reader => Ok(carry.into()),
            Some(_) => Err("the carry crosses between an add chain and a subtract chain".into()),
            None => Err("the carry is unset: no `.cc` wrote it since the last use, label or asm boundary".into()),
        }
    }

    fn read(&self, source: Source) -> Result<u64, String> {
        match source {
            Source::Constant(value) => Ok(value),
            Source::Slot(slot) => match self.registers[slot as usize] {
                (value, writer) if writer == self.id => Ok(value),
                _ => Err(format!("register {} is unset", self.kernel.register_name(slot))),
            },
        }
    }

    fn write(&mut self, slot: Slot, value: u64) {
        self.registers[slot as usize] = (value, self.id);
    }

    /// The argument and the word at an address.
    fn locate(&self, address: u64) -> Result<(usize, usize), String> {
        let (array, offset) = (((address >> ARRAY_SHIFT) as usize).wrapping_sub(1), address % (1 << ARRAY_SHIFT));
        match self.arguments.get(array).map(|argument| argument.words().len() as u64) {
            _ if !offset.is_multiple_of(4) => Err("an access is not aligned to 4 bytes".into()),
            Some(len) if offset / 4 < len => Ok((array, (offset / 4) as usize)),
            Some(len) => {
                Err(format!("an access out of bounds: word {} of argument {array}, which has {len}", offset / 4))
            }
            None => Err(format!("an access out of bounds: address {address:#x} is in no argument")),
        }
    }
}

fn evaluate(function: Function, [x, y, z]: [i128; 3], to: Type) -> i128 {
    let shift = || y.min(to.bits.into()) as u32;
    match function {
        Function::Copy => x,
        Function::Not => !x,
        Function::Negate => -x,
        Function::Add => x + y,
        Function::Subtract => x - y,
        Function::MultiplyAdd => x.wrapping_mul(y).wrapping_add(z),
        Function::MultiplyHighAdd => ((x * y) >> to.bits) + z,
        Function::And => x & y,
        Function::Or => x | y,
        Function::Xor => x ^ y,
        Function::Minimum => x.min(y),
        Function::Maximum => x.max(y),
        Function::ShiftLeft => x << shift(),
        Function::ShiftRight => x >> shift(),
        Function::FunnelLeft => ((y << 32) | x) >> (32 - z % 32),
        Function::FunnelRight => ((y << 32) | x) >> (z % 32),
        Function::Field => (x >> (y & 0xff).min(64)) & ((1 << (z & 0xff).min(64)) - 1),
        Function::Insert => ((x << z.trailing_zeros().min(32)) & z) | (y & !z),
        Function::Compare(allowed) => -i128::from(allowed[(x.cmp(&y) as i8 + 1) as usize]),
        Function::IfSet if z != 0 => x,
        Function::IfNotNegative if z >= 0 => x,
        Function::IfSet | Function::IfNotNegative => y,
        Function::Pack => x | (y << 32),
    }
}
