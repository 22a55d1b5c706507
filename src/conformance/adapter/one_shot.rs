//! The simplest adapter: a program started once for each input.

use std::{collections::BTreeMap, ffi::OsString, io, io::Write, sync::Mutex};

use serde::Serialize;
use tempfile::{NamedTempFile, TempPath};

use super::process::{Ending, Process, lock};
use super::{Adapter, Program};
use crate::Format;
use crate::conformance::{Answer, Capability, Greeting, Operation, Request};

/// A program that reads one input, prints the result and exits 0, or exits 1 to refuse.
#[derive(Debug)]
pub struct OneShot {
    program: Program,
    greeting: Greeting,
}

impl OneShot {
    /// An adapter with `capabilities`, and with each one whose variable the command itself names.
    pub fn new(program: Program, capabilities: &[Capability]) -> Self {
        let command = program.command_line();
        let has = |&capability: &Capability| {
            capabilities.contains(&capability) || command.contains(variable(capability))
        };
        let capabilities: Vec<_> = Capability::ALL.iter().copied().filter(has).collect();
        Self { greeting: Greeting::new(command, Format::ALL, &capabilities), program }
    }
}

impl Adapter for OneShot {
    fn greeting(&self) -> &Greeting {
        &self.greeting
    }

    fn ask(&self, request: &Request) -> io::Result<Answer> {
        let (input, earlier) = match (request.inputs.split_last(), request.op) {
            (Some(parts @ (_, [])), _) | (Some(parts), Operation::Decode) => parts,
            _ => return Ok(Answer::Unsupported("needs a long-lived adapter".into())),
        };
        let mut files = Files::default();
        let mut process = Process::start(&self.program, &files.environment(request, earlier)?)?;
        process.send(input.clone());
        let (output, ending) = process.finish(self.program.timeout);
        let first_line = output.split(|&byte| byte == b'\n').next().unwrap_or_default();
        if Greeting::parse(first_line).is_ok() {
            return Err(io::Error::other("the adapter printed a greeting: add --long-lived"));
        }
        Ok(match ending {
            Ending::Exited(status) if status.success() => Answer::Accept(vec![output]),
            Ending::Exited(status) if status.code() == Some(1) => Answer::Refuse(process.errors()),
            _ => process.failure(&ending),
        })
    }
}

/// The environment variable through which a capability is used.
const fn variable(capability: Capability) -> &'static str {
    match capability {
        Capability::Dictionary => "WIREPROOF_DICTIONARY",
        Capability::Session => "WIREPROOF_EARLIER",
        Capability::Schema => "WIREPROOF_SCHEMA",
        Capability::Limits => "WIREPROOF_LIMITS",
        Capability::Encode => "WIREPROOF_OP",
    }
}

/// The temporary files of every request now running. `None` once adapters have been stopped.
static FILES: Mutex<Option<BTreeMap<OsString, TempPath>>> = Mutex::new(Some(BTreeMap::new()));

/// Removes every temporary file, and lets no more be made.
pub(super) fn remove_files() {
    lock(&FILES).take();
}

/// Temporary files that live as long as one request.
#[derive(Default)]
struct Files(Vec<OsString>);

impl Drop for Files {
    fn drop(&mut self) {
        if let Some(all) = lock(&FILES).as_mut() {
            self.0.iter().for_each(|path| drop(all.remove(path)));
        }
    }
}

impl Files {
    /// Every variable of the protocol; `None` unsets one.
    fn environment(
        &mut self,
        request: &Request,
        earlier: &[Vec<u8>],
    ) -> io::Result<[(&'static str, Option<OsString>); 6]> {
        let paths: Vec<_> =
            earlier.iter().map(|bytes| self.add(bytes)).collect::<Result<_, _>>()?;
        let paths = (!paths.is_empty()).then(|| paths.join("\n".as_ref()));
        let limits = serde_json::to_value(request)?.get("limits").map(|set| set.to_string().into());
        let operation = if request.op == Operation::Encode { "encode" } else { "decode" };
        Ok([
            ("WIREPROOF_FORMAT", Some(request.format.name().into())),
            (variable(Capability::Encode), Some(operation.into())),
            (variable(Capability::Dictionary), self.add_json(request.dictionary.as_ref())?),
            (variable(Capability::Schema), self.add_json(request.schema.as_ref())?),
            (variable(Capability::Session), paths),
            (variable(Capability::Limits), limits),
        ])
    }

    fn add_json(&mut self, value: Option<&impl Serialize>) -> io::Result<Option<OsString>> {
        value.map(|value| self.add(&serde_json::to_vec(value)?)).transpose()
    }

    fn add(&mut self, content: &[u8]) -> io::Result<OsString> {
        let mut all = lock(&FILES);
        let all = all.as_mut().ok_or(io::ErrorKind::Interrupted)?;
        let mut file = NamedTempFile::with_prefix("wireproof-")?;
        file.write_all(content)?;
        let path = OsString::from(file.path());
        all.insert(path.clone(), file.into_temp_path());
        self.0.push(path.clone());
        Ok(path)
    }
}
