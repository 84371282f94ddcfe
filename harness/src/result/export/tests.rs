use crate::export::{c, combine, compromises, gmp, rust};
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

/// A table over `sizes`, in which each function's time over that of the one before is `(crossover / n) ^ slope`.
fn ladder(sizes: std::ops::RangeInclusive<usize>, base: &str, rungs: &[(&str, f64, f64)]) -> Run {
    let row = |n: usize| {
        let times = rungs.iter().scan(1e6, |time, (_, crossover, slope)| {
            *time *= (crossover / n as f64).powf(*slope);
            Some(format!(",{time:.4}"))
        });
        format!("{n},1000000{}\n", times.collect::<String>())
    };
    let names: String = rungs.iter().map(|rung| format!(",{}", rung.0)).collect();
    let text = format!("n,{base}{names}\n{}", sizes.map(row).collect::<String>());
    Table::parse(&text, &Options::default()).unwrap().to_run()
}

fn defined(code: &str) -> Vec<String> {
    let defines = code.lines().filter_map(|line| line.strip_prefix("#define "));
    defines.map(|line| Vec::from_iter(line.split_whitespace().take(2)).join(" ")).collect()
}

#[test]
fn gmp_gets_no_never_no_end_of_a_range_and_nothing_out_of_order() {
    let export = |sizes, [a, b, c]: [f64; 3]| {
        let rungs = [("mpn_toom22_mul", a, 0.4), ("mpn_toom33_mul", b, 0.4), ("mpn_toom44_mul", c, 0.4)];
        gmp(&ladder(sizes, "mpn_mul_basecase", &rungs), None).map(|code| defined(&code))
    };
    assert_eq!(export(8..=100, [20.5, 900.0, 60.5]).unwrap(), ["MUL_TOOM22_THRESHOLD 21"]);
    assert_eq!(export(40..=200, [20.5, 80.5, 900.0]).unwrap(), ["MUL_TOOM33_THRESHOLD 81"]);
    let ascending = ["MUL_TOOM22_THRESHOLD 21", "MUL_TOOM33_THRESHOLD 121", "MUL_TOOM44_THRESHOLD 122"];
    assert_eq!(export(8..=300, [20.5, 120.5, 90.5]).unwrap(), ascending);
    let least = ["MUL_TOOM22_THRESHOLD 6", "MUL_TOOM33_THRESHOLD 17", "MUL_TOOM44_THRESHOLD 30"];
    assert_eq!(export(2..=100, [4.5, 9.5, 12.5]).unwrap(), least);
    assert_eq!(export(8..=3000, [20.5, 800.5, 5000.0]).unwrap(), ["MUL_TOOM22_THRESHOLD 21"]);
    let sparse =
        Table::parse("n,mpn_mul_basecase,mpn_toom22_mul\n6,1,2\n8,1,2\n300,2,1\n400,2,1\n", &Options::default());
    assert!(gmp(&sparse.unwrap().to_run(), None).unwrap_err().to_string().contains("between 8 and 300"));
    assert!(export(8..=12, [20.5, 80.5, 900.0]).unwrap_err().to_string().contains("no value that is safe"));
}

#[test]
fn a_tune_of_gmp_skips_the_rungs_that_are_overtaken() {
    let rungs =
        [("toom22_mul", 20.5, 0.4), ("toom33_mul", 900.0, 0.4), ("toom44_mul", 150.5, 0.4), ("toom6h_mul", 100.5, 0.4)];
    let mut run = ladder(8..=300, "mul_basecase", &rungs);
    for (crossover, name) in run.crossovers.iter_mut().zip(["22", "33", "44", "6H"]) {
        crossover.name = format!("MUL_TOOM{name}_THRESHOLD");
    }
    let values = Vec::from_iter(defined(&gmp(&run, None).unwrap()).into_iter().map(|it| it[21..].to_owned()));
    assert_eq!(values, ["21", "99", "100", "101"]);
}

#[test]
fn a_crossover_is_named_after_its_upper_algorithm_and_keeps_its_longer_name() {
    let names = ["LIMBLAB_KARATSUBA_THRESHOLD 26", "LIMBLAB_KARATSUBA_OVER_SCHOOLROOM LIMBLAB_KARATSUBA_THRESHOLD"];
    assert_eq!(defined(&c(&table("schoolroom", "karatsuba"))), names);
}

#[test]
fn an_algorithm_that_is_still_catching_up_is_not_switched_off() {
    assert!(defined(&c(&ladder(8..=64, "a", &[("b", 200.0, 0.4)]))).is_empty());
    assert_eq!(defined(&c(&ladder(8..=64, "a", &[("b", 2.0, -0.4)])))[0], "LIMBLAB_B_THRESHOLD SIZE_MAX");
}

#[test]
fn a_common_threshold_lies_nearer_to_the_machine_that_has_more_to_lose() {
    let runs = [(40.0, 0.1), (160.0, 0.9)].map(|(crossover, slope)| ladder(8..=640, "a", &[("b", crossover, slope)]));
    let (runs, common) = (runs.each_ref(), compromises(&runs.each_ref()));
    // Each loss is half the slope times the square of the distance, so the distances are as 3 to 1.
    let (best, loss) = (40.0 * 4_f64.powf(0.75), 0.05 * (0.75 * 4_f64.ln()).powi(2) / 16_f64.ln());
    assert!((common[0].value.unwrap() as f64 - best).abs() < 1.5, "{common:?}");
    assert!(common[0].losses.iter().all(|it| (it.unwrap() - loss).abs() < 0.001), "{common:?} {loss}");
    assert_eq!(
        defined(&c(&combine(&runs, &common).unwrap()))[0],
        format!("LIMBLAB_B_THRESHOLD {}", common[0].value.unwrap())
    );
}

#[test]
fn a_common_parameter_is_never_one_that_failed_anywhere() {
    let run = |ratios: [f64; 5], rejected: &str| {
        let costs = [8, 16, 32, 64, 128].into_iter().zip(ratios).filter(|it| it.1 > 0.0);
        let curve =
            Vec::from_iter(costs.map(|(value, ratio)| format!(r#"{{"value":{value},"ratio":{{"value":{ratio}}}}}"#)));
        let parameters = format!(r#""parameters":{{"N":{{"current":8,"curve":[{}]}}}}"#, curve.join(","));
        Run::from_json(&format!(r#"{{"format":1,{parameters},"project":{{"rejected":[{rejected}]}}}}"#)).unwrap()
    };
    let (low, high) = (run([1.02, 1.0, 1.03, 1.1, 1.3], ""), run([1.5, 1.2, 1.04, 1.01, 1.0], ""));
    let common = &compromises(&[&low, &high])[0];
    assert_eq!((common.value, common.losses[1].map(|loss| (100.0 * loss).round())), (Some(32), Some(4.0)));
    let crashing = run([1.5, 1.2, 0.0, 1.01, 1.0], r#"{"values":{"N":32}}"#);
    assert_eq!(compromises(&[&low, &crashing])[0].value, Some(64));
    assert!(
        combine(&[&low, &table("a", "b")], &compromises(&[&low, &table("a", "b")])).unwrap_err().contains("in common")
    );
}
