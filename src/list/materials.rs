//! Telling the name of a material or a section from other text, whatever its header.

use std::collections::HashSet;
use std::sync::LazyLock;

use super::words::{is_number, tokens};

/// Woods, metals and plastics. Words that as often name something else (ash, box, fir) are here
/// too, since a whole column must consist of such words to count.
const SUBSTANCES: &str = "oak pine spruce fir larch beech birch ash maple walnut cherry cedar \
    poplar mahogany teak sapele meranti iroko accoya hemlock redwood whitewood alder elm hickory \
    softwood hardwood timber lumber wood spf syp lvl glulam mdf osb plywood ply steel stainless aluminium aluminum alu \
    brass copper bronze titanium pvc upvc hdpe abs acrylic kraft testliner fluting \
    eiche kiefer fichte tanne lärche buche birke esche ahorn nussbaum douglasie kvh bsh stahl \
    edelstahl messing kupfer eiken grenen vuren beuken staal rvs koper \
    chêne pin sapin épicéa mélèze hêtre frêne noyer douglas acier inox laiton cuivre \
    roble pino abeto haya nogal acero aluminio latón cobre rovere abete larice faggio noce acciaio \
    alluminio ottone carvalho pinho aço alumínio ek furu gran björk stål eg fyr tammi mänty kuusi \
    koivu teräs alumiini dąb sosna świerk buk modrzew stal dub smrk borovice ocel hliník tölgy fenyő \
    acél дуб сосна ель береза бук лиственница сталь алюминий латунь медь";

/// Sections, which are materials when a number follows: `IPE 200`, `flat 50x5`.
const SECTIONS: &str = "ipe ipn inp hea heb hem he upn upe unp ub uc pfc rhs shs chs hss rsa rsj \
    profile profil extrusion ea ua fb fl flat tube tubing pipe angle channel round square rectangular rect rod dn nps gl \
    rohr rundrohr quadratrohr rechteckrohr flach flachstahl winkel rund qro rro koker buis \
    cornière plat rond tubo pletina piatto tondo rura ceownik kątownik jekl труба уголок швеллер \
    двутавр полоса круг арматура брус доска";

/// Grades of steel, aluminium and timber, as their tokens run together.
const GRADES: &str = "s235 s275 s355 s420 s460 st37 st52 a36 a572 a992 b500 a500 c16 c18 c24 c30 \
    6060 6061 6063 6082 5083 7075 1.4301 1.4404 1.4571 ss304 ss316 aisi304 aisi316";

/// Parts of a building, which is what a section or a group is in some lists.
const PLACES: &str = "wall walls roof floor ceiling kitchen hall bathroom bedroom porch garage deck \
    stairs north south east west front back left right door doors window windows cabinet drawer zone";

/// What is done to a piece once it is cut.
const TREATMENTS: &str = "oil oiled paint painted primed varnish varnished lacquer lacquered stain \
    stained sanded wax waxed geölt lackiert gebeizt gelakt geolied huilé verni peint";

/// What is left of stock that has been cut.
const OFFCUTS: &str = "offcut offcuts remnant remnants leftover leftovers drop drops scrap rest reste \
    reststück reststücke restlänge reststuk chute chutes retal retales sfrido остатки обрезки";

/// The diameters of reinforcing bars, in millimetres.
const BAR_DIAMETERS: [&str; 12] =
    ["6", "8", "10", "12", "14", "16", "20", "24", "25", "28", "32", "40"];

/// The signs of multiplication, with the Cyrillic letters that look like them.
pub(super) const CROSSES: [char; 6] = ['x', 'X', '×', '*', 'х', 'Х'];

/// The largest side of a section. `600x2000` is a door.
const LARGEST_SIDE: f64 = 400.0;

/// No more bytes of a text than this are looked at.
const LONGEST_TEXT: usize = 120;

/// What a text says about a material.
pub(super) struct MaterialMention {
    /// The tokens that name it.
    pub material: Vec<String>,
    /// Whether the text says nothing else.
    pub is_all: bool,
}

/// The material or section that `text` mentions, if any.
pub(super) fn mention(text: &str) -> Option<MaterialMention> {
    static WORDS: LazyLock<[HashSet<&str>; 3]> =
        LazyLock::new(|| [SUBSTANCES, SECTIONS, GRADES].map(|it| it.split_whitespace().collect()));
    let [substances, sections, grades] = &*WORDS;
    let text = &text[..text.floor_char_boundary(LONGEST_TEXT)];
    let tokens = tokens(text);
    let is_side = |at: usize| {
        let token = tokens.get(at).filter(|token| is_number(token));
        token.is_some_and(|token| !token.parse::<f64>().is_ok_and(|side| side > LARGEST_SIDE))
    };
    let has_sides = has_cross(text);
    let mut named = vec![false; tokens.len()];
    for (at, token) in tokens.iter().enumerate() {
        let next = tokens.get(at + 1).map_or("", String::as_str);
        let is_section = sections.contains(token.as_str());
        let is_bar =
            matches!(&**token, "t" | "h" | "y" | "r" | "n") && BAR_DIAMETERS.contains(&next);
        if (is_number(token) && matches!(next, "extrusion" | "profile"))
            || (is_section && is_number(next) && (has_sides || next.len() > 1))
            || (is_bar && tokens.len() == 2)
            || (!is_number(token) && is_number(next) && grades.contains(&*format!("{token}{next}")))
            || (has_sides && is_side(at) && is_side(at + 1))
        {
            named[at..at + 2].fill(true);
        }
        named[at] |= substances.contains(token.as_str())
            || (grades.contains(token.as_str()) && tokens.len() > 1)
            || (has_sides && (is_section || (token.len() == 1 && at == 0 && !is_number(token))))
            || (at == 0 && is_number(token) && text.starts_with(['Ø', 'ø', '⌀']));
    }
    let is_all = named.iter().all(|&named| named);
    let material: Vec<String> =
        tokens.into_iter().zip(named).filter(|it| it.1).map(|it| it.0).collect();
    (!material.is_empty()).then_some(MaterialMention { material, is_all })
}

/// Whether `text` is one word for a substance or a section, such as `oak` or `flat`.
pub(super) fn is_word_of_stock(text: &str) -> bool {
    !text.contains(' ') && (has_word_of(SUBSTANCES, text) || has_word_of(SECTIONS, text))
}

pub(super) fn is_place(text: &str) -> bool {
    has_word_of(PLACES, text)
}

pub(super) fn speaks_of_offcuts(text: &str) -> bool {
    has_word_of(OFFCUTS, text)
}

pub(super) fn is_treatment(text: &str) -> bool {
    has_word_of(TREATMENTS, text)
}

pub(super) fn is_bar_diameter(text: &str) -> bool {
    BAR_DIAMETERS.contains(&text)
}

fn has_word_of(words: &str, text: &str) -> bool {
    let own = tokens(&text[..text.floor_char_boundary(LONGEST_TEXT)]);
    words.split_whitespace().any(|word| own.iter().any(|it| it == word))
}

/// Whether `text` has a sign of multiplication between two numbers.
pub(super) fn has_cross(text: &str) -> bool {
    let signs = text.match_indices(CROSSES);
    signs.into_iter().any(|(at, sign)| {
        let before = text[..at].trim_end_matches([' ', '"', 'm']);
        before.ends_with(char::is_numeric) && is_number(text[at + sign.len()..].trim_start())
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tells_materials_from_names() {
        let says = |text| mention(text).map(|it| (it.material.join(" "), it.is_all));
        for text in
            ["Oak", "IPE 200", "TUBE, SQUARE 50 X 50 X 4", "2x4", "L50x5", "H12", "Ø16", "S355"]
        {
            assert!(says(text).is_some_and(|it| it.1), "{text}");
        }
        assert_eq!(says("2x6 joist"), Some(("2 6".into(), false)));
        assert_eq!(says("Pfosten Eiche"), Some(("eiche".into(), false)));
        for text in ["post", "B1", "T1", "Door 600x2000", "Flat 2", "rail 2 3", "6 m", "6060"] {
            assert_eq!(says(text), None, "{text}");
        }
    }
}
