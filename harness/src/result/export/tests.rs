use crate::export::{c, gmp, rust};
use crate::result::Run;
use crate::table::{Options, Table};

fn table(lower: &str, upper: &str) -> Run {
    let rows: String = (4..=64).map(|n| format!("{n},{},{}\n", 2 * n * n, 51 * n)).collect();
    Table::parse(&format!("n,{lower},{upper}\n{rows}"), &Options::default()).unwrap().to_run()
}

#[test]
fn thresholds_become_constants() {
    let json = r#"{"format":1,"thresholds":{"mul":{"KSTART":{"value":96,"zone":[84,110]},
        "TC8START":{"value":null,"status":"never","searched":[64,9000]}}}}"#;
    let run = Run::from_json(json).unwrap();
    assert!(rust(&run).contains("/// measured, zone 84 to 110\npub const MUL_KSTART: usize = 96;\n"));
    assert!(rust(&run).contains("pub const MUL_TC8START: usize = usize::MAX;\n"));
    assert!(c(&run).contains("#define LIMBLAB_MUL_TC8START SIZE_MAX /* never, searched up to 9000 */\n"));
    assert!(gmp(&run, None).unwrap_err().to_string().contains("do not carry over"));
}

#[test]
fn the_text_of_a_result_cannot_become_code() {
    let json = r#"{"format":1,"conditions":{"cpu":{"name":"x */ int a; \\\nfn b() {} ??/"}},
        "thresholds":{"1":{"a = 1; //":{"value":2},"a-1":{"value":3}}}}"#;
    let run = Run::from_json(json).unwrap();
    let code: Vec<String> =
        rust(&run).lines().filter(|line| !line.is_empty() && !line.starts_with("//")).map(Into::into).collect();
    assert_eq!(code, ["pub const THRESHOLD_1_A_1: usize = 2;", "pub const THRESHOLD_1_A_1_2: usize = 3;"]);
    assert!(
        c(&run)
            .lines()
            .all(|line| line.matches("*/").count() == line.matches("/*").count() && !line.contains(['\\', '?']))
    );
}

#[test]
fn only_neighbouring_functions_of_gmp_set_its_macros() {
    let line = |run: &Run, name| {
        gmp(run, name).map(|code| code.lines().last().unwrap().split_whitespace().take(3).collect::<Vec<_>>().join(" "))
    };
    assert_eq!(line(&table("mpn_mul_basecase", "mpn_toom22_mul"), None).unwrap(), "#define MUL_TOOM22_THRESHOLD 26");
    assert_eq!(
        line(&table("x:__gmpn_toom2_sqr", "x:__gmpn_toom3_sqr"), None).unwrap(),
        "#define SQR_TOOM3_THRESHOLD 26"
    );
    let distant = table("mpn_mul_basecase", "mpn_toom33_mul");
    assert!(line(&distant, None).unwrap_err().to_string().contains("--name"));
    assert_eq!(line(&distant, Some("MY_THRESHOLD")).unwrap(), "#define MY_THRESHOLD 26");
    assert!(line(&distant, Some("X 1\n#include")).is_err());
}
