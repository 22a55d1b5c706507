//! wireproof as an adapter.

use std::io::{self, BufRead, Write};

use serde::Deserialize;

use super::Adapter;
use crate::conformance::{Answer, Capability, Greeting, Request, Unreadable};
use crate::{Format, Profile};

/// wireproof's own readers and writers under one profile.
#[derive(Clone, Debug)]
pub struct Reference {
    profile: Profile,
    greeting: Greeting,
}

impl Reference {
    /// An adapter for every format, with every capability.
    pub fn new(profile: Profile) -> Self {
        let name = format!("wireproof {} ({profile})", env!("CARGO_PKG_VERSION"));
        Self { profile, greeting: Greeting::new(name, Format::ALL, Capability::ALL) }
    }

    /// Speaks the long-lived protocol: greets, then answers each line until `requests` ends.
    ///
    /// # Errors
    /// If reading or writing fails, or a line is no request.
    pub fn serve(&self, requests: impl BufRead, mut replies: impl Write) -> io::Result<()> {
        #[derive(Deserialize)]
        struct Numbered {
            id: u64,
        }
        let mut send = |line: String| writeln!(replies, "{line}").and_then(|()| replies.flush());
        send(serde_json::to_string(&self.greeting)?)?;
        for (number, line) in (1..).zip(requests.lines()) {
            let line = line?;
            if line.trim().is_empty() {
                continue;
            }
            let unreadable = |why| Unreadable::new(format_args!("request {number}: {why}"));
            let Numbered { id } = serde_json::from_str(&line).map_err(unreadable)?;
            let request = serde_json::from_str(&line).map_err(unreadable)?;
            send(self.ask(&request)?.into_line(id))?;
        }
        Ok(())
    }
}

impl Adapter for Reference {
    fn greeting(&self) -> &Greeting {
        &self.greeting
    }

    fn ask(&self, request: &Request) -> io::Result<Answer> {
        let refuse = |error: crate::Error| Answer::Refuse(error.to_string());
        Ok(request.convert(self.profile).map_or_else(refuse, Answer::Accept))
    }
}
