//! The counter, the cache flush and the self-description of an x86-64 processor.

use std::arch::asm;
use std::arch::x86_64::{_mm_clflush, _mm_lfence, _mm_mfence, _rdtsc};

use raw_cpuid::{CacheType, CpuId, Hypervisor};

use super::memory::Region;
use crate::result::{CacheLevel, Machine};

/// The time-stamp counter. A value proves that it exists and keeps its rate when the core changes speed.
#[derive(Clone, Copy)]
pub struct Counter(());

impl Counter {
    pub const NAME: &str = "rdtsc";

    pub fn new() -> Result<Counter, String> {
        let invariant = CpuId::new().get_advanced_power_mgmt_info().is_some_and(|info| info.has_invariant_tsc());
        if invariant { Ok(Counter(())) } else { Err("the processor has no invariant time-stamp counter".into()) }
    }

    /// The first fence waits for earlier work to finish, and the second keeps later work from starting early.
    /// `cpuid` would trap in a virtual machine, and `rdtscp` is missing from some.
    #[inline(always)]
    pub fn read(self) -> u64 {
        // SAFETY: every x86-64 processor has both instructions, and neither touches memory.
        unsafe {
            _mm_lfence();
            let ticks = _rdtsc();
            _mm_lfence();
            ticks
        }
    }
}

/// Two loops of about a microsecond. The first needs all of the core's width, and the second hardly any.
pub const PROBES: Option<[fn(); 2]> = Some([wide, narrow]);

// Each loop is written out, because an unrolled one would outgrow the cache of decoded instructions.

fn wide() {
    // SAFETY: it touches only this register and the flags.
    unsafe {
        asm!(".p2align 6", "2:", ".rept 190", "nop", ".endr", "dec {0}", "jnz 2b", inout(reg) 64_u64 => _, options(nomem, nostack));
    }
}

fn narrow() {
    // SAFETY: it touches only these registers and the flags.
    unsafe {
        asm!("2:", "imul {1}, {1}", "dec {0}", "jnz 2b", inout(reg) 512_u64 => _, inout(reg) 3_u64 => _, options(nomem, nostack));
    }
}

/// Flushes named memory from every level of cache.
#[derive(Clone, Copy)]
pub struct Flusher {
    /// Whether there is `clflushopt`, whose flushes overlap one another.
    overlapped: bool,
}

impl Flusher {
    const LINE: usize = 64;

    pub fn new() -> Option<Flusher> {
        let overlapped = CpuId::new().get_extended_feature_info().is_some_and(|info| info.has_clflushopt());
        Some(Flusher { overlapped })
    }

    /// # Safety
    /// Every page of every region is mapped and readable.
    pub unsafe fn flush(self, regions: &[Region]) {
        for region in regions {
            for line in (region.start & !(Self::LINE - 1)..region.start + region.bytes).step_by(Self::LINE) {
                let line = std::ptr::with_exposed_provenance::<u8>(line);
                // SAFETY: the line is in a readable page, a flush changes no value, and CPUID listed the instruction.
                unsafe {
                    if self.overlapped {
                        asm!("clflushopt [{}]", in(reg) line, options(nostack, preserves_flags));
                    } else {
                        _mm_clflush(line);
                    }
                }
            }
        }
        // SAFETY: every x86-64 processor has it. It waits for the flushes.
        unsafe { _mm_mfence() };
    }
}

/// Fills in what the processor says of itself.
pub fn describe(machine: &mut Machine) {
    let cpuid = CpuId::new();
    if let Some(brand) = cpuid.get_processor_brand_string() {
        machine.name = brand.as_str().split_whitespace().collect::<Vec<_>>().join(" ");
    }
    if let Some(info) = cpuid.get_feature_info() {
        (machine.family, machine.model) = (Some(info.family_id().into()), Some(info.model_id().into()));
        machine.virtual_machine = info.has_hypervisor();
    }
    if machine.caches.is_empty() {
        for cache in cpuid.get_cache_parameters().into_iter().flatten() {
            let kind = match cache.cache_type() {
                CacheType::Data => "d",
                CacheType::Instruction => "i",
                _ => "",
            };
            let ways = cache.associativity() * cache.physical_line_partitions();
            let bytes = ways * cache.sets() * cache.coherency_line_size();
            machine.caches.push(CacheLevel { name: format!("L{}{kind}", cache.level()), bytes });
        }
    }
}

/// Whether QEMU is translating the instructions.
pub fn emulated() -> bool {
    CpuId::new().get_hypervisor_info().is_some_and(|info| info.identify() == Hypervisor::QEMU)
}
