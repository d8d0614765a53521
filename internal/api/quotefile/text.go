package quotefile

import (
	"bytes"
	"regexp"
	"strings"

	"boundless/internal/api/charset"
	"boundless/internal/api/jsonio"
)

const saveAsCSV = "; save the table as CSV"

// signatures are the first bytes of the files that get sent by mistake.
var signatures = []struct{ start, kind string }{
	{"PK\x03\x04", "an Excel workbook (xlsx) or another zip archive" + saveAsCSV},
	{"\xd0\xcf\x11\xe0", "an Excel workbook (xls)" + saveAsCSV},
	{"%PDF-", "a PDF document" + saveAsCSV},
	{"PAR1", "a Parquet file" + saveAsCSV},
	{"{\\rtf", "a rich text document" + saveAsCSV},
	{"\x89PNG", "a PNG image" + saveAsCSV},
	{"\xff\xd8\xff", "a JPEG image" + saveAsCSV},
	{"\x1f\x8b", "a gzip archive; unpack it first"},
	{"\x28\xb5\x2f\xfd", "a Zstandard archive; unpack it first"},
}

// Headers such as [C_BID] and <TICKER> match neither of these.
var (
	startOfJSON   = regexp.MustCompile(`^(\{\s*["}]|\[\s*[\[\]{"])`)
	startOfMarkup = regexp.MustCompile(`(?i)^<(!|\?xml|(html|head|body|meta|table|div)\b)`)
)

// toText returns a file as UTF-8 whose lines end in \n, or says what else the file is.
func toText(file []byte, meter jsonio.Meter) (string, error) {
	for _, signature := range signatures {
		if bytes.HasPrefix(file, []byte(signature.start)) {
			return "", refuse("quotes", "the file is %s", signature.kind)
		}
	}
	file, err := charset.FileToUTF8(file, meter)
	if err != nil {
		return "", err
	}
	start := bytes.TrimSpace(file)
	switch start = start[:min(len(start), 256)]; {
	case len(start) == 0:
		return "", refuse("quotes", "the file is empty")
	case startOfJSON.Match(start):
		return "", refuse("quotes", "the file is JSON, not CSV; send JSON quotes as the request's list of quotes")
	case startOfMarkup.Match(start):
		return "", refuse("quotes", "the file is an HTML page or XML"+saveAsCSV)
	}
	if err := meter.Hold(len(file)); err != nil {
		return "", err
	}
	return withLineFeeds(file, meter)
}

func withLineFeeds(file []byte, meter jsonio.Meter) (string, error) {
	var text strings.Builder
	text.Grow(len(file))
	for paid := 0; len(file) > 0; {
		line, rest, found := bytes.Cut(file, []byte{'\r'})
		text.Write(line)
		if file = rest; found && (len(rest) == 0 || rest[0] != '\n') {
			text.WriteByte('\n')
		}
		if unpaid := text.Len() - paid; unpaid >= stride {
			if err := meter.Spend(float64(unpaid)); err != nil {
				return "", err
			}
			paid += unpaid
		}
	}
	return text.String(), nil
}
