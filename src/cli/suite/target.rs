//! The options that say which program is tested, and how hard.

use std::{ffi::OsString, io, time::Duration};

use wireproof::Profile;
use wireproof::conformance::{Adapter, Capability, Demands, LongLived, OneShot, Program};

use crate::signals;

const DEFAULT_TIMEOUT: Duration = Duration::from_secs(10);

#[derive(clap::Args)]
#[command(next_help_heading = "Adapter")]
pub struct Target {
    /// COMMAND stays running and speaks JSON lines, instead of starting once for each input
    #[arg(short, long)]
    long_lived: bool,
    /// What else a one-shot COMMAND can do: dictionary, session, schema, limits, encode
    #[arg(long, value_name = "CAPABILITY", value_delimiter = ',', conflicts_with = "long_lived")]
    with: Vec<Capability>,
    /// How long to wait for each answer [default: 10]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    timeout: Option<Duration>,
    /// Demand .NET's exact text, not only the same meaning
    #[arg(long)]
    exact: bool,
    /// Demand the outcome of this profile (strict, spec or dotnet) on open cases too
    #[arg(long)]
    profile: Option<Profile>,
    /// The adapter: reads bytes on standard input and prints the text form, or exits 1 to refuse
    #[arg(last = true, required = true)]
    command: Vec<OsString>,
}

pub fn seconds(text: &str) -> Result<Duration, &'static str> {
    let duration = text.parse().ok().and_then(|it| Duration::try_from_secs_f64(it).ok());
    duration.filter(|it| !it.is_zero()).ok_or("expected a number of seconds above zero")
}

impl Target {
    pub fn start(&self) -> io::Result<Box<dyn Adapter>> {
        signals::watch()?;
        Ok(if self.long_lived {
            Box::new(LongLived::start(self.program())?)
        } else {
            Box::new(OneShot::new(self.program(), &self.with))
        })
    }

    pub fn is_long_lived(&self) -> bool {
        self.long_lived
    }

    pub fn demands(&self) -> Demands {
        let mut demands = Demands::default();
        (demands.exact, demands.profile) = (self.exact, self.profile);
        demands
    }

    fn program(&self) -> Program {
        Program::new(&self.command[0], &self.command[1..], self.timeout.unwrap_or(DEFAULT_TIMEOUT))
    }

    /// A shell command that runs `wireproof SUBCOMMAND OPTIONS...` on this same target.
    pub fn command_line(&self, subcommand: &str, options: &[&str]) -> String {
        let mut words: Vec<_> = options.iter().map(|&option| option.to_owned()).collect();
        words.extend(self.long_lived.then(|| "--long-lived".into()));
        words.extend(self.with.iter().flat_map(|it| ["--with".into(), it.to_string()]));
        let timeout = self.timeout.map(|it| it.as_secs_f64().to_string());
        words.extend(timeout.into_iter().flat_map(|it| ["--timeout".into(), it]));
        words.extend(self.exact.then(|| "--exact".into()));
        words.extend(self.profile.iter().flat_map(|it| ["--profile".into(), it.to_string()]));
        let own_name = std::env::args_os().next().unwrap_or_else(|| "wireproof".into());
        let own_name = own_name.to_string_lossy();
        let words = [&own_name, subcommand].into_iter().chain(words.iter().map(String::as_str));
        let ours = shlex::try_join(words).expect("arguments hold no NUL");
        format!("{ours} -- {}", self.program().command_line())
    }
}
