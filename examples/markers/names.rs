//! Names for the places of a country that does not exist.

use fastrand::Rng;

const STARTS: &str = "Al Ar Bär Bel Bran Bré Cal Čer Dor Dün El Ém Fal Fjor Gal Grün Hal Hø Is Jor \
    Kal Kő Lan Łom Lu Mar Mön Nor Ol Ør Pel Quin Ros Rå Sal Šum Tor Tré Ul Val Vår Wen Yr Żel Zor";
const MIDDLES: &str = "a e i o en er el an is ov un ar";
const ENDS: &str = "bach berg by dal den feld ford gård heim holm ice ków lund mont nes ría sted \
    stein ton vik ville wald wick ña";

/// "Harbour", "market" and the like, as second names that need shaping or a fallback font.
const FOREIGN: &str = "الميناء القديم,높은 다리,נמל הצפון,Παλιά Αγορά,Белый Брод,山城,عين الوادي,새벽 마을,\
    באר ההר,Νέα Κρήνη,Тихий Лог,大川";

pub fn city(rank: usize, random: &mut Rng) -> String {
    let second = FOREIGN.split(',').nth(rank).map(|name| format!("\n{name}"));
    word(random) + &second.unwrap_or_default()
}

fn any(words: &'static str, random: &mut Rng) -> &'static str {
    random.choice(words.split_whitespace().collect::<Vec<_>>()).unwrap_or_default()
}

/// Such as "Fjorenvik".
pub fn word(random: &mut Rng) -> String {
    let middle = if random.bool() { any(MIDDLES, random) } else { "" };
    format!("{}{middle}{}", any(STARTS, random), any(ENDS, random))
}

/// Such as "Fjoren", to go before or after a noun.
pub fn stem(random: &mut Rng) -> String {
    format!("{}{}", any(STARTS, random), any(MIDDLES, random))
}

/// Such as "Fjoren Mill".
pub fn farm(random: &mut Rng) -> String {
    format!("{} {}", stem(random), any("Farm Mill Lodge Hall Chapel Barn Croft Well", random))
}
