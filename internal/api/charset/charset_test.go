package charset

import (
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

type tally struct{ held int }

func (*tally) Spend(float64) error    { return nil }
func (m *tally) Hold(bytes int) error { m.held += bytes; return nil }

func TestToUTF8(t *testing.T) {
	text := strings.Repeat(`{"id": "콜 😀"}`, 5000)
	for _, from := range []encoding.Encoding{
		unicode.UTF8, unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
		utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM), utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM),
	} {
		for _, mark := range []string{"", "\ufeff"} {
			encoded, _ := from.NewEncoder().Bytes([]byte(mark + text))
			var meter tally
			got, err := ToUTF8(encoded, &meter)
			if err != nil || string(got) != text || (from != unicode.UTF8 && meter.held != len(mark+text)) {
				t.Errorf("%v with mark %q: got %.40q, %v, and %d bytes charged", from, mark, got, err, meter.held)
			}
		}
	}
}

func TestFileInAWindowsCodePage(t *testing.T) {
	if got, _ := FileToUTF8([]byte("Pr\xe4mie \x80"), new(tally)); string(got) != "Prämie €" {
		t.Errorf("got %q", got)
	}
}
