//! What each kind of page says.

use limblab_harness::result::{Kind, Run};

use crate::{Site, assert_holds, sample};

#[test]
fn a_tune_has_every_section_and_each_plot_as_a_file() {
    let run = sample::tune("Alpha", "gmp");
    let kstart = run.threshold("mul", "KSTART").unwrap().clone();
    let (value, [from, to]) = (kstart.value.unwrap(), kstart.zone.unwrap());
    let site = Site::of(&[run]);
    let page = site.read("alpha-adx-tune/index.html");
    assert_holds(&page, &["Alpha was busy.", "Which algorithm runs at which size", "Total time against KSTART"]);
    assert_holds(&page, &["schoolroom 2.00 (2.00)", "karatsuba 1.60", "Time in each cache state", "gmp 1.0"]);
    assert_holds(&page, &["Regret by size", "tc8 has not taken over by 4096 limbs", "2.500 ticks per ns"]);
    assert_holds(&page, &["pub const ", "#define "]);
    assert_eq!(site.files(".svg").iter().filter(|file| file.contains('/')).count(), page.matches("<figure").count());

    let plot = site.read("alpha-adx-tune/mul-kstart-ratio.svg");
    let gain = format!("10% faster from {}", kstart.gain_10_percent.unwrap());
    assert_holds(&plot, &[&format!("threshold {value}"), &format!("zone {from}–{to}"), &gain, "size (limbs)"]);
    assert_holds(&plot, &["<polygon", "<title>ratio: 1.3", "prefers-color-scheme:dark"]);
    assert_holds(
        &site.read("alpha-adx-tune/thresholds.csv"),
        &[&format!("Alpha,adx,mul,KSTART,measured,{value},{from},{to},")],
    );
    assert_holds(&site.read("alpha-adx-tune/mul-unequal-plan.svg"), &["schoolroom", "gmp", "shorter length (limbs)"]);
    assert_holds(&site.read("alpha-adx-tune/mul-unequal-regret.svg"), &["% at 500 × 33: karatsuba against gmp"]);
    assert_holds(&site.read("alpha-adx-tune/regret.csv"), &[",500,unequal\n"]);
    assert_holds(&site.read("alpha-adx-tune/timings.csv"), &["\nKSTART,mul,karatsuba,ns,8,7,"]);
}

#[test]
fn the_front_page_compares_the_newest_tune_of_each_cpu() {
    let mut older = sample::tune("Alpha", "gmp");
    older.created = "2029-01-01T00:00:00Z".into();
    older.thresholds.get_mut("mul").unwrap().get_mut("KSTART").unwrap().value = Some(777);
    let site = Site::of(&[sample::tune("Alpha", "gmp"), older, sample::tune("Beta", "gmp")]);
    let front = site.read("index.html");
    assert_holds(&front, &["3 results from 2 CPUs", "newest of 2 tunes", "regret 1.2% at worst", "the speed of gmp"]);
    assert!(!front.contains("<b>777</b>"));
    assert_holds(&site.read("ladders.svg"), &["Alpha · adx", "Beta · adx"]);
    assert_holds(
        &site.read("alpha-adx-tune/index.html"),
        &["<b>777</b>", "../alpha-adx-tune-2029-01-01t00-00-00z/index.html"],
    );
}

#[test]
fn a_profile_written_by_hand_is_not_called_measured() {
    let site =
        Site::of(&[Run::from_json(r#"{"format": 1, "thresholds": {"mul": {"KSTART": {"value": 30}}}}"#).unwrap()]);
    let page = site.read("tune/index.html");
    assert_holds(&page, &["karatsuba from 30", ">given<"]);
    assert!(!page.contains(">measured<"));
}

#[test]
fn a_table_names_no_machine_and_a_study_marks_what_is_published() {
    let site = Site::of(&[sample::comparison(Kind::Table, "Alpha", "fast"), sample::study("Alpha", "gain")]);
    assert_holds(&site.read("table-plain-against-fast/index.html"), &["CPU not recorded", "fast takes over at"]);
    assert_holds(
        &site.read("alpha-adx-study-gain/index.html"),
        &["gain (published)", "Left out.", "holds in part", "−1.50"],
    );
    assert_eq!(site.read("alpha-adx-study-gain/gain-4.csv"), "gain,gain (published)\ngain,-1.5\n65536,\n");
    assert_holds(&site.read("index.html"), &["holds in part: 2"]);
}

#[test]
fn a_site_grows_in_proportion_to_its_results() {
    let bytes = |runs: usize| {
        let site = Site::of(&vec![sample::comparison(Kind::Bench, "Alpha", "fast"); runs]);
        site.files("").iter().map(|file| site.read(file).len()).sum::<usize>() as f64
    };
    let (few, more, many) = (bytes(10), bytes(20), bytes(80));
    assert!((many - more) / 60.0 < 1.01 * (more - few) / 10.0);
}
