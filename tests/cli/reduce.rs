//! `reduce`, on scripts as people write them.

use crate::Sandbox;

const SCRIPT: &str = "\
-- Totals for the weekly report
DECLARE @orders xml = N'<orders><order id=\"1\" total=\"12.5\"/><order id=\"2\" total=\"0\"/></orders>';
SELECT @orders.value('count(/orders/order)', 'int') AS orders,
       @orders.query('for $o in /orders/order return <t>{ xs:double($o/@total) }</t>') AS totals;
GO
";

#[test]
fn a_script_is_reduced_and_its_rule_named() {
    let sandbox = Sandbox::new();
    sandbox.write("report.sql", SCRIPT.replace('\n', "\r\n"));
    let reduced =
        sandbox.run(&["reduce", "report.sql", "--target", "reference:w3c"]).exits(1).complains("Reduced from");
    let (comments, script) = reduced.stdout.split_once("\n\n").unwrap();
    assert!(comments.contains("cast.double-to-string.zero"), "{comments}");
    assert!(["weekly", "DECLARE", "12.5", "id=", "count", "<t>"].iter().all(|it| !script.contains(it)), "{script}");
    sandbox.run_with_input(&["eval"], &reduced.stdout).exits(0).prints("0.0E0");
}

#[test]
fn the_budget_bounds_the_calls() {
    let arguments = ["reduce", "-", "--target", "reference:w3c", "--budget", "2"];
    Sandbox::new().run_with_input(&arguments, SCRIPT).exits(1).complains("in 2 target calls. A larger --budget");
}

#[test]
fn a_script_without_a_difference_is_left_alone() {
    let sandbox = Sandbox::new();
    let arguments = ["reduce", "-", "--target", "reference"];
    assert_eq!(sandbox.run_with_input(&arguments, SCRIPT).exits(0).complains("nothing to reduce").stdout, "");
    sandbox.run_with_input(&arguments, "select 1 for xml path").exits(2).complains("does not support");
    sandbox.run_with_input(&arguments[..2], SCRIPT).exits(2).complains("--target");
}
