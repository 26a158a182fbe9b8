//! Packets, encryption and the login, after [MS-TDS] 2.2.3, 2.2.6.4 and 2.2.6.5.

use std::io::{self, Read, Write};
use std::net::TcpStream;
use std::sync::Arc;

use rustls::pki_types::PrivateKeyDer;
use rustls::{ServerConfig, ServerConnection, StreamOwned};

use super::Behaviour;

const BATCH: u8 = 0x01;
const REPLY: u8 = 0x04;
const LOGIN: u8 = 0x10;
const PRELOGIN: u8 = 0x12;

const ENCRYPT_LOGIN_ONLY: u8 = 0;
const ENCRYPT_ON: u8 = 1;
const ENCRYPT_NOT_SUPPORTED: u8 = 2;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Tls {
    Absent,
    /// TLS 1.2 inside PRELOGIN packets, for as much of the session as the client asks.
    Offered,
    /// TDS 8: TLS from the first byte.
    Strict,
}

pub(super) struct Identity {
    pub(super) pem: String,
    config: Arc<ServerConfig>,
}

impl Identity {
    pub(super) fn self_signed(tls: Tls) -> Self {
        let pair = rcgen::generate_simple_self_signed(["tds.test".to_owned()]).unwrap();
        let key = PrivateKeyDer::Pkcs8(pair.signing_key.serialize_der().into());
        let version = if tls == Tls::Strict { &rustls::version::TLS13 } else { &rustls::version::TLS12 };
        let config = ServerConfig::builder_with_provider(Arc::new(rustls::crypto::aws_lc_rs::default_provider()));
        let config = config.with_protocol_versions(&[version]).unwrap().with_no_client_auth();
        let config = config.with_single_cert(vec![pair.cert.der().clone()], key).unwrap();
        Self { pem: pair.cert.pem(), config: Arc::new(config) }
    }
}

pub(super) struct Credentials {
    pub(super) user: String,
    pub(super) password: String,
    pub(super) database: String,
}

pub(super) trait Stream: Read + Write {}
impl<T: Read + Write> Stream for T {}

pub(super) struct Wire {
    pub(super) stream: Box<dyn Stream>,
    payload: usize,
}

impl Wire {
    /// Takes a new connection up to its login, which the caller answers.
    pub(super) fn accept(
        socket: TcpStream,
        behaviour: &Behaviour,
        identity: &Identity,
    ) -> io::Result<(Self, Credentials)> {
        socket.set_nodelay(true)?;
        let mut plain = Self { stream: Box::new(socket.try_clone()?), payload: 4088 };
        let mut tls = ServerConnection::new(Arc::clone(&identity.config)).map_err(io::Error::other)?;
        let encrypted = |tls| Self { stream: Box::new(StreamOwned::new(tls, socket)), payload: 4088 };
        let (wire, login) = if behaviour.tls == Tls::Strict {
            let mut wire = encrypted(tls);
            wire.negotiate(Tls::Strict)?;
            let login = wire.receive(LOGIN)?;
            (wire, login)
        } else {
            match plain.negotiate(behaviour.tls)? {
                ENCRYPT_NOT_SUPPORTED => plain.receive(LOGIN).map(|login| (plain, login))?,
                level => {
                    plain.shake_hands(&mut tls)?;
                    let mut wire = encrypted(tls);
                    let login = wire.receive(LOGIN)?;
                    (if level == ENCRYPT_LOGIN_ONLY { plain } else { wire }, login)
                }
            }
        };
        Ok((Self { payload: behaviour.payload, ..wire }, credentials(&login)))
    }

    /// Answers PRELOGIN, and gives the level of encryption agreed on.
    fn negotiate(&mut self, tls: Tls) -> io::Result<u8> {
        let request = self.receive(PRELOGIN)?;
        let option = request.chunks(5).take_while(|option| option[0] != 0xFF).find(|option| option[0] == 1).unwrap();
        let level = match (tls, request[usize::from(u16::from_be_bytes([option[1], option[2]]))]) {
            (Tls::Offered, ENCRYPT_LOGIN_ONLY) => ENCRYPT_LOGIN_ONLY,
            (Tls::Offered, asked) if asked != ENCRYPT_NOT_SUPPORTED => ENCRYPT_ON,
            _ => ENCRYPT_NOT_SUPPORTED,
        };
        // Two options, each with its offset and length: the version and the encryption.
        self.send(&[0, 0, 11, 0, 6, 1, 0, 17, 0, 1, 0xFF, 17, 0, 0, 0, 0, 0, level])?;
        Ok(level)
    }

    fn shake_hands(&mut self, tls: &mut ServerConnection) -> io::Result<()> {
        while tls.is_handshaking() {
            let flight = self.receive(PRELOGIN)?;
            let mut flight = flight.as_slice();
            while !flight.is_empty() {
                tls.read_tls(&mut flight)?;
                tls.process_new_packets().map_err(io::Error::other)?;
            }
            let mut reply = Vec::new();
            while tls.wants_write() {
                tls.write_tls(&mut reply)?;
            }
            self.packets(PRELOGIN, &reply, true)?;
        }
        Ok(())
    }

    pub(super) fn receive_batch(&mut self) -> io::Result<String> {
        let message = self.receive(BATCH)?;
        let headers = u32::from_le_bytes(*message.first_chunk().unwrap());
        Ok(text(&message[headers as usize..]))
    }

    fn receive(&mut self, kind: u8) -> io::Result<Vec<u8>> {
        let mut message = Vec::new();
        loop {
            let mut header = [0; 8];
            self.stream.read_exact(&mut header)?;
            if header[0] != kind {
                return Err(io::Error::other(format!("a packet of type {} in place of {kind}", header[0])));
            }
            let start = message.len();
            message.resize(start + usize::from(u16::from_be_bytes([header[2], header[3]])) - header.len(), 0);
            self.stream.read_exact(&mut message[start..])?;
            if header[1] & 1 == 1 {
                return Ok(message);
            }
        }
    }

    pub(super) fn send(&mut self, message: &[u8]) -> io::Result<()> {
        self.packets(REPLY, message, true)
    }

    pub(super) fn send_part(&mut self, part: &[u8]) -> io::Result<()> {
        self.packets(REPLY, part, false)
    }

    fn packets(&mut self, kind: u8, bytes: &[u8], ends_message: bool) -> io::Result<()> {
        let count = bytes.len().div_ceil(self.payload);
        for (payload, number) in bytes.chunks(self.payload).zip(1..) {
            let [high, low] = (payload.len() as u16 + 8).to_be_bytes();
            let header = [kind, u8::from(ends_message && number == count), high, low, 0, 51, number as u8, 0];
            self.stream.write_all(&[&header, payload].concat())?;
        }
        self.stream.flush()
    }
}

fn credentials(login: &[u8]) -> Credentials {
    let number = |at: usize| usize::from(u16::from_le_bytes([login[at], login[at + 1]]));
    let field = |at| &login[number(at)..][..2 * number(at + 2)];
    let password: Vec<u8> = field(44).iter().map(|byte| (byte ^ 0xA5).rotate_left(4)).collect();
    Credentials { user: text(field(40)), password: text(&password), database: text(field(68)) }
}

fn text(bytes: &[u8]) -> String {
    encoding_rs::UTF_16LE.decode_without_bom_handling(bytes).0.into_owned()
}
