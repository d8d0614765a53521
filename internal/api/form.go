package api

import (
	"bytes"
	"cmp"
	"io"
	"mime"
	"mime/multipart"
	"net/http"

	"boundless/internal/api/charset"
	"boundless/internal/api/jsonio"
	"boundless/internal/models"
)

// splitForm returns the parts named request and quotes of a multipart form. Any other body is a request with no file.
func (s *Server) splitForm(x *exchange, body []byte) (document, file []byte, err error) {
	kind, parameters, _ := mime.ParseMediaType(x.request.Header.Get("Content-Type"))
	if kind != "multipart/form-data" {
		document, err = charset.ToUTF8(body, x.meter)
		return document, nil, err
	}
	if err := x.meter.Hold(len(body)); err != nil {
		return nil, nil, err
	}
	source := &meteredReader{data: body, meter: x.meter, byteWork: 2}
	form, room := multipart.NewReader(source, parameters["boundary"]), bytes.NewBuffer(make([]byte, 0, len(body)+bytes.MinRead))
	for {
		part, err := form.NextPart()
		if err == io.EOF { //nolint:errorlint // a wrapped EOF is that of a form cut short
			break
		}
		start := room.Len()
		if err == nil {
			_, err = room.ReadFrom(part)
		}
		if err != nil {
			return nil, nil, cmp.Or(source.err, error(errBrokenForm))
		}
		into := map[string]*[]byte{"request": &document, "quotes": &file}[part.FormName()]
		switch name := jsonio.Excerpt([]byte(part.FormName())); {
		case into == nil:
			return nil, nil, models.RefuseAs(models.CodeUnknownField, "", "the form has a part named %q; "+
				"it takes the file as quotes, and all other fields as one JSON object in request", name)
		case *into != nil:
			return nil, nil, models.RefuseAs(models.CodeRepeated, "", "the form has two parts named %s; keep one", name)
		}
		if *into, err = s.inflate(x.meter, room.Bytes()[start:]); err != nil {
			return nil, nil, err
		}
	}
	if document == nil {
		return nil, nil, models.RefuseAs(models.CodeRequired, "", "the form needs a part named request: a JSON object with exercise and market")
	}
	document, err = charset.ToUTF8(document, x.meter)
	return document, file, err
}

var errBrokenForm = newProblem(http.StatusBadRequest, codeBrokenBody,
	"the multipart form is damaged or cut short, or Content-Type names another boundary; let the client set that header")
