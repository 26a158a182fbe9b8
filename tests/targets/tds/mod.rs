//! A small TDS server on loopback that answers from the reference, and misbehaves on request.

mod engine;
mod tokens;
mod values;
mod wire;

use std::io::{self, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::sync::{Arc, Mutex, MutexGuard};
use std::thread;
use std::time::{Duration, Instant};

use xqdiff_reference::Dialect;

use self::engine::Session;
pub(crate) use self::engine::{HOME, State, VERSION};
use self::tokens::Tokens;
pub(crate) use self::wire::Tls;
use self::wire::{Credentials, Identity, Wire};

pub(crate) const USER: &str = "tester";
pub(crate) const PASSWORD: &str = "Hemlig;lösen'7";

/// What the server does in place of answering.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Fault {
    /// Runs the batch, and never answers.
    Stall,
    /// Hangs up in the middle of the answer.
    Drop,
    /// Hangs up, on this client and all later ones.
    Vanish,
    /// Sends bytes that are no tokens.
    Garble,
    /// Raises an error of severity 20.
    Crash,
    /// Sends rows without end.
    Flood,
}

impl Fault {
    /// The fault that a batch asks for in a comment, such as `/* Stall */`.
    fn asked_for(batch: &str) -> Option<Self> {
        let all = [Self::Stall, Self::Drop, Self::Vanish, Self::Garble, Self::Crash, Self::Flood];
        all.into_iter().find(|fault| batch.contains(&format!("/* {fault:?} */")))
    }
}

pub(crate) struct Behaviour {
    /// Any other than the default makes it lie.
    pub(crate) dialect: Dialect,
    pub(crate) tls: Tls,
    /// The most bytes that one packet carries.
    pub(crate) payload: usize,
    /// How many logins it refuses because it is still starting.
    pub(crate) starting: usize,
    pub(crate) creates_databases: bool,
    pub(crate) fault: fn(&str) -> Option<Fault>,
}

impl Default for Behaviour {
    fn default() -> Self {
        let (dialect, fault) = (Dialect::default(), Fault::asked_for);
        Self { dialect, tls: Tls::Offered, payload: 4088, starting: 0, creates_databases: true, fault }
    }
}

/// It holds its port until the tests end, so that a client can never reach anything else there.
pub(crate) struct Server {
    pub(crate) port: u16,
    behaviour: Behaviour,
    identity: Identity,
    state: Mutex<State>,
}

impl Server {
    pub(crate) fn start(behaviour: Behaviour) -> Arc<Self> {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let port = listener.local_addr().unwrap().port();
        let identity = Identity::self_signed(behaviour.tls);
        let server = Arc::new(Self { port, behaviour, identity, state: Mutex::new(State::new()) });
        let handle = Arc::clone(&server);
        thread::spawn(move || {
            for socket in listener.incoming().flatten() {
                let server = Arc::clone(&server);
                thread::spawn(move || server.serve(socket));
            }
        });
        handle
    }

    /// A connection string for it, with these settings.
    pub(crate) fn connection(&self, settings: &str) -> String {
        format!("Server=127.0.0.1,{};User Id={USER};Password=\"{PASSWORD}\";{settings}", self.port)
    }

    pub(crate) fn certificate(&self) -> &str {
        &self.identity.pem
    }

    pub(crate) fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap()
    }

    #[track_caller]
    pub(crate) fn wait_until(&self, condition: impl Fn(&mut State) -> bool) {
        let start = Instant::now();
        while !condition(&mut self.state()) {
            assert!(start.elapsed() < Duration::from_secs(120), "the server never reached the awaited state");
            thread::sleep(Duration::from_millis(5));
        }
    }

    fn serve(&self, socket: TcpStream) -> io::Result<()> {
        if self.state().is_away {
            return Ok(());
        }
        let (mut wire, credentials) = Wire::accept(socket, &self.behaviour, &self.identity)?;
        let mut session = match self.log_in(credentials) {
            Ok(session) => session,
            Err((number, message)) => return wire.send(&Tokens::default().error(number, 14, &message).0),
        };
        wire.send(&Tokens::default().welcome().0)?;
        loop {
            let batch = wire.receive_batch()?;
            if self.state().is_away {
                return Ok(());
            }
            let answer = session.answer(&batch);
            match (self.behaviour.fault)(&batch) {
                None => wire.send(&answer.0)?,
                Some(fault) => return self.misbehave(fault, wire, &answer.0),
            }
        }
    }

    fn log_in(&self, credentials: Credentials) -> Result<Session<'_>, (u32, String)> {
        let Credentials { user, password, database } = credentials;
        let database = if database.is_empty() { "master".to_owned() } else { database };
        let mut state = self.state();
        state.logins += 1;
        if state.logins <= self.behaviour.starting {
            Err((18401, "The server is in script upgrade mode.".to_owned()))
        } else if (&*user, &*password) != (USER, PASSWORD) {
            // No real server is so careless, but the client must not count on that.
            Err((18456, format!("Login failed for user '{user}' with the password {password}.")))
        } else if !state.databases().contains(&database) {
            Err((4060, format!("Cannot open database \"{database}\".")))
        } else {
            Ok(Session::new(self, &mut state, database))
        }
    }

    fn misbehave(&self, fault: Fault, mut wire: Wire, answer: &[u8]) -> io::Result<()> {
        self.state().faults += 1;
        match fault {
            Fault::Stall => wire.stream.read_to_end(&mut Vec::new()).map(drop),
            Fault::Drop => wire.send_part(&answer[..answer.len() / 2]).and_then(|()| wire.stream.flush()),
            Fault::Vanish => {
                self.state().is_away = true;
                Ok(())
            }
            Fault::Garble => wire.send(b"HTTP/1.1 400 Bad Request"),
            Fault::Crash => wire.send(&Tokens::default().error(3624, 20, "A system assertion check has failed.").0),
            Fault::Flood => {
                let column = [values::Column::new("varbinary(max)")];
                wire.send_part(&Tokens::default().columns(&column).0)?;
                let row = Tokens::default().row(&column, &[Some(format!("0x{}", "00".repeat(1 << 16)))]);
                loop {
                    wire.send_part(&row.0)?;
                }
            }
        }
    }
}
