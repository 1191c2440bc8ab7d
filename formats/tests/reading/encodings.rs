//! Files as editors save them.

use std::path::Path;

use stabcert_formats::{Language, Language::*, decode_text};

use crate::{error, headline, id};

const TEXTS: [(Language, &str); 2] = [
    (
        Schema,
        "// Chaîne\nlet S(i) := P_i-1 → P_i in // pas\nP_0 /\\ /\\i=1..n S(i)\n| n >= 1 // fin",
    ),
    (Ltlf, "// Réponse\nG (req → // puis\nF grant)\n"),
];

fn encodings(text: &str) -> [Vec<u8>; 4] {
    let marked = format!("\u{FEFF}{text}");
    [
        text.into(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        marked.into(),
    ]
}

#[test]
fn no_encoding_line_end_or_space_changes_the_problem() {
    for (language, text) in TEXTS {
        for end in ["\n", "\r\n", "\r", "\u{C}", "\u{85}", "\u{2028}", " \n\n"] {
            for space in [" ", "\t", "\u{A0}", "\u{3000}", "\u{202F}", " \u{200B}"] {
                for bytes in encodings(&text.replace(' ', space).replace('\n', end)) {
                    let found = id(language, &decode_text(&bytes));
                    assert_eq!(found, id(language, text), "{bytes:?}");
                }
            }
        }
    }
}

#[test]
fn an_error_has_one_place_in_every_encoding() {
    for end in ["\n", "\r\n", "\r"] {
        for bytes in encodings(&"// é\n\n¬¬)".replace('\n', end)) {
            let found = error(Schema, &decode_text(&bytes));
            assert_eq!((found.line, found.column), (3, 3), "{bytes:?}");
        }
    }
}

#[test]
fn a_comment_ends_at_any_line_end_even_in_undecoded_text() {
    for end in ["\r", "\u{B}", "\u{C}", "\u{85}", "\u{2028}", "\u{2029}"] {
        assert_eq!(id(Schema, &format!("P // or{end}| Q")), id(Schema, "P | Q"));
    }
}

#[test]
fn legacy_bytes_are_accepted_in_comments_only() {
    // 0x85 is an ellipsis in Windows-1252, and must not end the comment.
    assert_eq!(id(Schema, &decode_text(b"// Cha\xEEne\x85 Q\nP // \xC3\n")), id(Schema, "P"));
    let utf32 = b"\xFF\xFE\0\0P\0\0\0";
    for bytes in [&b"caf\xE9"[..], b"P\0 \0", b"\xFF\xFEP\0Q", utf32] {
        let message = headline(&error(Schema, &decode_text(bytes)));
        assert!(message.ends_with("save the file as UTF-8"), "{message}");
    }
}

#[test]
fn the_extension_gives_the_language_in_any_case() {
    let languages = ["a.stab", "A.STAB", "a.ltlf", "a.Pltl", "a.txt", "stab"]
        .map(|name| Language::of_path(Path::new(name)));
    assert_eq!(languages, [Some(Schema), Some(Schema), Some(Ltlf), Some(Ltlf), None, None]);
}
