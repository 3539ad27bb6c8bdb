//! A shell command whose processes all end when we are done with them, or when we die.

use std::io;
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::{Child, Command, Stdio};

/// Waits until its input closes, which happens however we end. Then it clears up and kills its group.
const GUARD: &str = r#"trap '' HUP INT TERM; read -r _; [ -z "$1" ] || rm -f -- "$1"; kill -s KILL 0"#;

/// A running command, and the guard of its process group.
pub struct Group {
    guard: Child,
    /// The shell that runs the command.
    pub shell: Child,
}

impl Group {
    /// Starts `command` with its output piped. Its input is piped too, unless it reads the scratch `file`.
    pub fn start(command: &str, file: Option<&Path>) -> io::Result<Self> {
        let mut guard = Command::new("/bin/sh")
            .args(["-c", GUARD, "guard"])
            .args(file)
            .process_group(0)
            .stdin(Stdio::piped())
            .stdout(Stdio::null())
            .stderr(Stdio::null())
            .spawn()?;
        let shell = Command::new("/bin/sh")
            .args(["-c", command])
            .process_group(guard.id() as i32)
            .stdin(if file.is_some() { Stdio::null() } else { Stdio::piped() })
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn();
        match shell {
            Ok(shell) => Ok(Self { guard, shell }),
            Err(error) => guard.wait().and(Err(error)),
        }
    }

    /// Sends SIGTERM to the command's processes, on which an anytime solver prints its best answer.
    #[allow(unsafe_code)]
    pub fn terminate(&mut self) {
        if matches!(self.guard.try_wait(), Ok(None)) {
            // SAFETY: the call touches no memory, and the guard is not reaped, so the group is still ours.
            unsafe { libc::killpg(self.guard.id() as i32, libc::SIGTERM) };
        }
    }

    /// Kills whatever still runs.
    pub fn end(&mut self) {
        // Waiting closes the guard's input. These fail only for processes that are gone already.
        let _ = self.guard.wait();
        let _ = self.shell.kill();
        let _ = self.shell.wait();
    }
}

impl Drop for Group {
    fn drop(&mut self) {
        self.end();
    }
}
