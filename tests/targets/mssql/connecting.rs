use std::time::Duration;

use xqdiff_harness::target::Settings;
use xqdiff_harness::target::mssql::Mssql;

use super::{TRUST, open, open_with, patient};
use crate::tds::{Behaviour, Fault, Server, Tls};
use crate::{assert_fails, rows, run};

#[test]
fn every_kind_of_encryption_connects() {
    for (tls, encrypt) in
        [(Tls::Offered, "true"), (Tls::Offered, "false"), (Tls::Strict, "strict"), (Tls::Absent, "DANGER_PLAINTEXT")]
    {
        let server = Server::start(Behaviour { tls, ..Behaviour::default() });
        let mut target = open_with(&server, &format!("{TRUST};Encrypt={encrypt}"), &patient()).unwrap();
        assert_eq!(run(&mut target, "select 1"), rows(&["1"]), "{encrypt}");
    }
}

#[test]
fn a_self_signed_certificate_must_be_trusted() {
    let (server, other) = (Server::start(Behaviour::default()), Server::start(Behaviour::default()));
    let file = tempfile::Builder::new().suffix(".pem").tempfile().unwrap();
    let pinned = |certificate: &str, name: &str| {
        std::fs::write(&file, certificate).unwrap();
        let settings = format!("TrustServerCertificateCA={};HostNameInCertificate={name}", file.path().display());
        open_with(&server, &settings, &patient())
    };
    assert_fails(open_with(&server, "", &patient()), "see TrustServerCertificate");
    assert_fails(pinned(other.certificate(), "tds.test"), "certificate");
    assert_fails(pinned(server.certificate(), "other.test"), "certificate");
    assert_eq!(server.state().logins, 0, "the password went to a server that is not trusted");
    assert_eq!(run(&mut pinned(server.certificate(), "tds.test").unwrap(), "select 1"), rows(&["1"]));
}

#[test]
fn encryption_is_never_given_up_silently() {
    let server = Server::start(Behaviour { tls: Tls::Absent, ..Behaviour::default() });
    assert_fails(open_with(&server, TRUST, &patient()), "it has no TLS; Encrypt=DANGER_PLAINTEXT");
    assert_eq!(server.state().logins, 0);
}

#[test]
fn a_server_that_is_starting_is_waited_for() {
    let server = Server::start(Behaviour { starting: 3, ..Behaviour::default() });
    assert_eq!(run(&mut open(&server), "select 1"), rows(&["1"]));
}

#[test]
fn the_wait_has_an_end() {
    let server = Server::start(Behaviour::default());
    server.state().is_away = true;
    let settings = Settings { wait: Duration::from_millis(300), ..patient() };
    assert_fails(open_with(&server, TRUST, &settings), &format!("cannot be reached: 127.0.0.1:{}", server.port));
}

#[test]
fn a_wrong_password_is_tried_once_and_never_shown() {
    let server = Server::start(Behaviour::default());
    let login = format!("Server=127.0.0.1,{};UID=tester;PWD=Open-Sesame;{TRUST}", server.port);
    assert_fails(
        Mssql::open(login.parse().unwrap(), &patient()),
        "Login failed for user 'tester' with the password ***.",
    );
    assert_eq!(server.state().logins, 1);
}

#[test]
fn a_login_alone_does_not_prove_a_server() {
    let server = Server::start(Behaviour { fault: |_| Some(Fault::Garble), ..Behaviour::default() });
    assert_fails(
        open_with(&server, TRUST, &Settings { wait: Duration::from_secs(1), ..patient() }),
        "cannot be reached",
    );
}
