//! A shipped `gmp-mparam.h` with new values for some of its thresholds.

use std::collections::BTreeMap;

/// Every other line stays as it is. A macro that the header lacks is added at its end.
pub fn rewritten(shipped: &str, values: &BTreeMap<&str, usize>) -> String {
    let define = |name: &str, value: usize| format!("#define {name:<32}{value:>6}  /* limblab */\n");
    let mut lacking = values.clone();
    let mut rewrite = |line: &str| {
        let name = line.strip_prefix("#define").and_then(|rest| rest.split_whitespace().next());
        let (name, &value) = values.get_key_value(name?)?;
        lacking.remove(name);
        Some(define(name, value))
    };
    let mut text: String = shipped.split_inclusive('\n').map(|line| rewrite(line).unwrap_or(line.into())).collect();
    if !lacking.is_empty() {
        text += if text.ends_with('\n') { "\n" } else { "\n\n" };
        text.extend(lacking.into_iter().map(|(name, value)| define(name, value)));
    }
    text
}

#[cfg(test)]
mod tests {
    #[test]
    fn only_the_named_macros_change() {
        let text = super::rewritten("#define A 0  /* always */\n#define AB 2\n", &[("A", 7), ("C", 9)].into());
        let words = Vec::from_iter(text.lines().map(|line| Vec::from_iter(line.split_whitespace()).join(" ")));
        assert_eq!(words, ["#define A 7 /* limblab */", "#define AB 2", "", "#define C 9 /* limblab */"]);
    }
}
