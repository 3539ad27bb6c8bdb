//! The same instance as different editors and people would write it.

use crate::read_bytes;
use crate::testing::solutions;

const CLEAN: &str = r#"<instance format="XCSP3" type="CSP">
<variables> <array id="x" size="[2][2]"> -1..2 </array> </variables>
<constraints>
<extension> <list> x[0][] </list> <supports> (0,1)(-1,*)(2,2) </supports> </extension>
<intension> lt(add(x[0][0],x[1][0]),2) </intension>
<sum> <list> x[0..1][1] </list> <coeffs> 2x2 </coeffs> <condition> (in,2..4) </condition> </sum>
</constraints>
</instance>"#;

#[test]
fn layout_comments_cdata_and_entities_change_nothing() {
    let solved =
        |text: &str| solutions(&read_bytes("f", text).unwrap_or_else(|error| panic!("{error}")).problem);
    let clean = solved(CLEAN);
    assert_eq!(clean.len(), 36);
    for text in [
        CLEAN.replace('\n', "\r\n\r\n").replace(' ', "\t"),
        CLEAN.replace('(', " ( ").replace(',', " ,\n").replace(')', " ) "),
        CLEAN.replace('[', " [ ").replace(']', " ]").replace("..", " .. "),
        CLEAN.replace("> ", ">\u{a0}").replace('"', "'"),
        CLEAN.replace("(0,1)", "<![CDATA[(0,1)]]><!-- é < -->").replace("add", "a<!-- -->dd<?note?>"),
        CLEAN.replace("-1", "&#45;&#x31;").replace("CSP\"", "&#67;SP\" note='a &amp; b &gt; c'"),
        format!("<?xml version='1.0'?>\n<!DOCTYPE instance [<!ENTITY n '2'>]>{}", CLEAN.replace('2', "&n;")),
        CLEAN.replace(
            "</instance>",
            "<annotations> <decision> x[][] </decision> </annotations></instance> <!-- end -->\n",
        ),
    ] {
        assert_eq!(solved(&text), clean, "{text}");
    }
}
