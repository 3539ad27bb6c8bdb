//! Kissat's proof output.
//!
//! Kissat aborts when a write fails, so it writes to a pipe, and a thread copies that to the file.

use std::ffi::{c_char, c_void};
use std::fs::File;
use std::io;
use std::os::fd::{AsRawFd, IntoRawFd};
use std::path::{Path, PathBuf};
use std::thread::JoinHandle;

use clauseway_backend::BackendError;

unsafe extern "C" {
    fn kissat_write_already_open_file(file: *mut KissatFile, stream: *mut libc::FILE, name: *const c_char);
    fn kissat_init_proof(solver: *mut c_void, file: *mut KissatFile, binary: bool);
    fn kissat_release_proof(solver: *mut c_void);
}

/// Ample room for Kissat's `struct file`, which only Kissat reads and writes.
type KissatFile = [u64; 16];

pub(crate) struct Proof {
    path: PathBuf,
    file: *mut KissatFile,
    stream: *mut libc::FILE,
    copier: JoinHandle<io::Result<u64>>,
}

impl Proof {
    /// # Safety
    /// `solver` is live, has no proof yet, and outlives the call of [`close`](Self::close).
    pub unsafe fn open(solver: *mut c_void, path: &Path) -> Result<Self, BackendError> {
        let failed = |error| BackendError::proof(path, error);
        let mut target = File::create(path).map_err(failed)?;
        let (mut reader, writer) = io::pipe().map_err(failed)?;
        let copy = move || {
            let copied = io::copy(&mut reader, &mut target);
            io::copy(&mut reader, &mut io::sink()).and(copied)
        };
        let copier = std::thread::Builder::new().spawn(copy).map_err(failed)?;
        // SAFETY: the descriptor is open for writing.
        let stream = unsafe { libc::fdopen(writer.as_raw_fd(), c"w".as_ptr()) };
        if stream.is_null() {
            return Err(failed(io::Error::last_os_error()));
        }
        let _owned_by_stream = writer.into_raw_fd();
        let file = Box::into_raw(Box::new([0; 16]));
        // SAFETY: the solver is live, and the file and the stream stay valid until `close`.
        unsafe {
            kissat_write_already_open_file(file, stream, c"proof".as_ptr());
            kissat_init_proof(solver, file, false);
        }
        Ok(Self { path: path.to_owned(), file, stream, copier })
    }

    /// # Safety
    /// `solver` is the one that the proof was opened on.
    pub unsafe fn close(self, solver: *mut c_void) -> Result<(), BackendError> {
        // SAFETY: the solver lets go of the file and the stream before they are freed.
        unsafe {
            kissat_release_proof(solver);
            libc::fclose(self.stream);
            drop(Box::from_raw(self.file));
        }
        let copied = self.copier.join().unwrap_or_else(|_| Err(io::Error::other("its thread panicked")));
        copied.map(drop).map_err(|error| BackendError::proof(&self.path, error))
    }
}
