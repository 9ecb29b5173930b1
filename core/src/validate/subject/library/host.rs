//! Sets up the child process in which a library runs, so that its failures can be diagnosed.

#![allow(unsafe_code)]

#[cfg(not(unix))]
pub use elsewhere::{open, outside_any_handler, stdout_for_replies, this_program};
#[cfg(unix)]
pub use unix::{open, outside_any_handler, stdout_for_replies, this_program};

#[cfg(unix)]
mod unix {
    use std::ffi::c_void;
    use std::fs::File;
    use std::io;
    use std::mem::MaybeUninit;
    use std::os::fd::AsFd;
    use std::path::Path;
    use std::ptr::null_mut;

    use libloading::os::unix::{Library, RTLD_LOCAL, RTLD_NOW};

    /// This is more stack than a main thread usually has.
    const STACK_BYTES: usize = 64 << 20;

    unsafe extern "C" {
        #[cfg_attr(not(target_os = "linux"), link_name = "__stdoutp")]
        static stdout: *mut libc::FILE;
    }

    /// Resolves every symbol now, so that a missing one is an error here and not a crash later.
    pub fn open(path: &Path) -> Result<libloading::Library, libloading::Error> {
        // SAFETY: loading runs the library's initialisers, which is what the user asked for.
        unsafe { Library::open(Some(path), RTLD_NOW | RTLD_LOCAL) }.map(Into::into)
    }

    pub fn this_program() -> Result<libloading::Library, String> {
        Ok(Library::this().into())
    }

    /// Reserves stdout for the replies. What the library prints goes to stderr, unbuffered so that
    /// a crash loses none of it.
    pub fn stdout_for_replies() -> io::Result<File> {
        let replies = io::stdout().as_fd().try_clone_to_owned()?;
        rustix::stdio::dup2_stdout(io::stderr())?;
        // SAFETY: nothing has used C's stdout yet, as `setvbuf` demands.
        unsafe { libc::setvbuf(stdout, null_mut(), libc::_IONBF, 0) };
        Ok(replies.into())
    }

    type Work<'a> = &'a mut (dyn FnMut() + Send);
    type Start = extern "C" fn(*mut c_void) -> *mut c_void;
    type UnwindingStart = extern "C-unwind" fn(*mut c_void) -> *mut c_void;

    /// Runs `work` on a plain pthread. Every thread that Rust starts has an outermost handler,
    /// which would catch a C++ exception and abort without saying what it was.
    pub fn outside_any_handler(mut work: Work) -> io::Result<()> {
        extern "C-unwind" fn start(work: *mut c_void) -> *mut c_void {
            // SAFETY: this is the `work` below, which nothing else uses until the join.
            let work = unsafe { &mut *work.cast::<Work>() };
            work();
            null_mut()
        }
        let mut attributes = MaybeUninit::uninit();
        let mut thread = MaybeUninit::uninit();
        // SAFETY: the two function types are called alike, and as no frame of the thread has a
        // handler, nothing ever unwinds out of `start`. The thread is joined while `work` lives.
        let error = unsafe {
            let start = std::mem::transmute::<UnwindingStart, Start>(start);
            let work = (&raw mut work).cast();
            libc::pthread_attr_init(attributes.as_mut_ptr());
            libc::pthread_attr_setstacksize(attributes.as_mut_ptr(), STACK_BYTES);
            match libc::pthread_create(thread.as_mut_ptr(), attributes.as_ptr(), start, work) {
                0 => libc::pthread_join(thread.assume_init(), null_mut()),
                error => error,
            }
        };
        if error == 0 { Ok(()) } else { Err(io::Error::from_raw_os_error(error)) }
    }
}

#[cfg(not(unix))]
mod elsewhere {
    use std::io;
    use std::path::Path;

    pub fn open(path: &Path) -> Result<libloading::Library, libloading::Error> {
        // SAFETY: loading runs the library's initialisers, which is what the user asked for.
        unsafe { libloading::Library::new(path) }
    }

    pub fn this_program() -> Result<libloading::Library, String> {
        Err("only on Unix can the functions be linked in".into())
    }

    pub fn stdout_for_replies() -> io::Result<io::Stdout> {
        Ok(io::stdout())
    }

    pub fn outside_any_handler(work: &mut (dyn FnMut() + Send)) -> io::Result<()> {
        work();
        Ok(())
    }
}
