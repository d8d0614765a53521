// Package charset turns what people's tools save into UTF-8.
package charset

import (
	"bytes"
	"errors"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/transform"

	"boundless/internal/api/jsonio"
)

// ToUTF8 returns a document as UTF-8 with no byte-order mark. It recognises UTF-16
// and UTF-32 by their mark, or by the zero bytes of a first character that is ASCII.
func ToUTF8(document []byte, meter jsonio.Meter) (text []byte, err error) {
	if wide := wideEncoding(document); wide != nil {
		document, err = decode(document, wide.NewDecoder(), meter)
	}
	// Tools that add a mark do not always look for one first.
	for mark := []byte("\ufeff"); bytes.HasPrefix(document, mark); {
		document = document[len(mark):]
	}
	return document, err
}

// FileToUTF8 is ToUTF8, and takes the bytes that are still not UTF-8 for Windows' Western code page.
// A file that was edited on two systems has both.
func FileToUTF8(file []byte, meter jsonio.Meter) ([]byte, error) {
	text, err := ToUTF8(file, meter)
	if err != nil || utf8.Valid(text) {
		return text, err
	}
	return decode(text, strayBytes{}, meter)
}

// decode makes two passes, so that the result is allocated once, at its own size.
func decode(document []byte, decoder transform.Transformer, meter jsonio.Meter) ([]byte, error) {
	const byteWork = 8
	piece := make([]byte, min(3*len(document), 32<<10))
	pass := func(take func([]byte)) error {
		decoder.Reset()
		for rest := document; len(rest) > 0; {
			written, read, err := decoder.Transform(piece, rest, true)
			if err == nil || errors.Is(err, transform.ErrShortDst) {
				err = meter.Spend(byteWork * float64(read))
			}
			if err != nil {
				return err
			}
			take(piece[:written])
			rest = rest[read:]
		}
		return nil
	}
	size := 0
	if err := pass(func(text []byte) { size += len(text) }); err != nil {
		return nil, err
	}
	if err := meter.Hold(size); err != nil {
		return nil, err
	}
	whole := make([]byte, 0, size)
	err := pass(func(text []byte) { whole = append(whole, text...) })
	return whole, err
}

// strayBytes is a transformer of whole documents that keeps UTF-8, and reads any other byte as Windows-1252.
type strayBytes struct{ transform.NopResetter }

func (strayBytes) Transform(dst, src []byte, _ bool) (written, read int, err error) {
	for read < len(src) {
		c, size := utf8.DecodeRune(src[read:])
		if c == utf8.RuneError && size == 1 {
			c = charmap.Windows1252.DecodeByte(src[read])
		}
		if written+utf8.RuneLen(c) > len(dst) {
			return written, read, transform.ErrShortDst
		}
		written, read = written+utf8.EncodeRune(dst[written:], c), read+size
	}
	return written, read, nil
}

func wideEncoding(b []byte) encoding.Encoding {
	if len(b) < 4 {
		return nil
	}
	little := b[1] == 0 || (b[0] == 0xff && b[1] == 0xfe)
	switch {
	case b[0] == 0 && b[1] == 0:
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	case little && b[2] == 0 && b[3] == 0:
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	case little:
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case b[0] == 0 || (b[0] == 0xfe && b[1] == 0xff):
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	}
	return nil
}
