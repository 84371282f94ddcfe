//! The process in which GMP's driver is loaded and timed. All sides of a race share its code and its operands.

use std::ffi::{CString, c_char, c_int, c_long};
use std::path::PathBuf;

use anyhow::{Result, ensure};
use libloading::Library;
use limblab_harness::isolate::Caller;
use limblab_harness::{Effort, Harness, Subject, Visit};
use serde::{Deserialize, Serialize};

use crate::arithmetic::gmp::{open, symbol};
use crate::isolated::sendable;

/// The argument that makes the program [`serve`].
pub const ISOLATED: &str = "--isolated-gmp";

/// Some thresholds, by their macros. The others have their shipped values.
pub type Macros = Vec<(String, usize)>;

/// Each request but the first, which is the driver's path. It is answered with a visit.
#[derive(Serialize, Deserialize)]
pub struct Request {
    pub op: String,
    pub size: usize,
    pub sides: Vec<(String, Macros)>,
    pub effort: Effort,
}

/// The functions of `driver.c`. The library is never unloaded.
struct Driver {
    prepare: unsafe extern "C" fn(*const c_char, c_long) -> c_int,
    set: unsafe extern "C" fn(c_int, *const c_char, c_long) -> c_int,
    run: unsafe extern "C" fn(c_int, c_long),
    checksum: unsafe extern "C" fn(c_int) -> u64,
}

/// One side of a race. Side 0 has the shipped values, and gives the answer that the others must give.
struct Side<'a> {
    name: &'a str,
    number: c_int,
    driver: &'a Driver,
}

impl Subject for Side<'_> {
    fn name(&self) -> &str {
        self.name
    }

    fn run(&mut self, calls: usize) {
        // SAFETY: the operands and this side have been prepared.
        unsafe { (self.driver.run)(self.number, calls as c_long) }
    }

    fn check(&mut self) -> Result<(), String> {
        // SAFETY: as in `run`.
        let agrees = unsafe { (self.driver.checksum)(self.number) == (self.driver.checksum)(0) };
        agrees.then_some(()).ok_or("it differs from the answer with GMP's shipped thresholds".into())
    }
}

impl Driver {
    fn load(path: PathBuf) -> Result<Driver> {
        let library: &Library = Box::leak(Box::new(open(path.as_os_str())?));
        // SAFETY: these are the types that `driver.c` declares.
        unsafe {
            Ok(Driver {
                prepare: symbol(library, "limblab_prepare")?,
                set: symbol(library, "limblab_set")?,
                run: symbol(library, "limblab_run")?,
                checksum: symbol(library, "limblab_checksum")?,
            })
        }
    }

    fn visit(&self, harness: &mut Harness, Request { op, size, sides, effort }: Request) -> Result<Visit> {
        // SAFETY: the name is a C string, and the driver checks it.
        let is_ready = unsafe { (self.prepare)(CString::new(&*op)?.as_ptr(), size as c_long) } != 0;
        ensure!(is_ready, "cannot prepare {op} at {size} limbs");
        let mut subjects = Vec::new();
        for ((name, macros), number) in sides.iter().zip(1..) {
            for (threshold, value) in macros {
                // SAFETY: the name is a C string, and the driver checks it and the number.
                let is_set = unsafe { (self.set)(number, CString::new(&**threshold)?.as_ptr(), *value as c_long) } != 0;
                ensure!(is_set, "cannot set {threshold}");
            }
            subjects.push(Side { name, number, driver: self });
        }
        Ok(harness.measure(&mut Vec::from_iter(subjects.iter_mut().map(|it| it as &mut dyn Subject)), &effort)?)
    }
}

/// Answers the requests of a tune of GMP.
pub fn serve() -> Result<()> {
    let (mut caller, mut harness) = Caller::connect()?;
    let Some(path) = caller.request()? else { return Ok(()) };
    let driver = match Driver::load(path) {
        Ok(driver) => driver,
        Err(error) => return Ok(caller.answer(Err::<(), _>(sendable(error)))?),
    };
    caller.answer(Ok(()))?;
    while let Some(request) = caller.request()? {
        caller.answer(driver.visit(&mut harness, request).map_err(sendable))?;
    }
    Ok(())
}
