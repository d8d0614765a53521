package jsonio

import (
	"encoding/json"
	"errors"
	"math"
	"reflect"
	"strings"
	"testing"
	"unicode/utf8"

	"pgregory.net/rapid"
)

var roomy = Limits{Nesting: 10_000, Values: math.MaxInt32}

// native rebuilds a value as encoding/json would decode it.
func native(v Value) any {
	switch v.Kind() {
	case Bool:
		return string(v.Text()) == "true"
	case Number:
		return v.Float()
	case String:
		return string(v.Text())
	case Array:
		items := []any{}
		for _, item := range v.Children() {
			items = append(items, native(item))
		}
		return items
	case Object:
		members := map[string]any{}
		for _, member := range v.Children() {
			members[string(member.Key())] = native(member)
		}
		return members
	default:
		return nil
	}
}

// FuzzParse holds the parser against encoding/json: the same documents, with the same values.
func FuzzParse(f *testing.F) {
	for _, seed := range []string{
		`{"a": [1, -0.5e+3, true, false, null, {}, []], "b": {"c": ""}}`, `"\u00e9\ud83d\ude00\n\/\\ é"`, `"\ud83d x \udc00"`,
		`{"\u0061": 1, "a": "\t"}`, " 1 ", "", "01", "-", "1.", "1e", "1.e3", "+1", `[1,]`, `{"a" 1}`, `{"a":1,}`, `"a`, `"\x"`,
		`"\u12"`, `"\u+123"`, "\"\n\"", "\"\xff\"", "nul", "truex", "[1 2]", "[}", "{]", "1e999", "0.1234567890123456789", "\x00",
		"-0", "123456789012345", "9007199254740993", "0.000001", "100.25",
	} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, document []byte) {
		outline := roomy
		outline.Outline = 1
		_, outlineErr := new(Tree).Parse(document, outline)
		root, err := new(Tree).Parse(document, roomy)
		if valid := json.Valid(document) && utf8.Valid(document); valid != (err == nil) || valid != (outlineErr == nil) {
			t.Fatalf("valid is %t, but the errors are %v and %v", valid, err, outlineErr)
		}
		var want any
		if err == nil && json.Unmarshal(document, &want) == nil && !reflect.DeepEqual(native(root), want) {
			t.Fatalf("got %#v, want %#v", native(root), want)
		}
	})
}

func TestSyntaxErrorsSayWhereAndWhy(t *testing.T) {
	for document, want := range map[string]string{
		"":                       "line 1, column 1: expected a value, but the text ends",
		"{\r\n  \"é\": NaN}":     "line 2, column 8: expected a value, found 'N'; JSON has no NaN",
		`{"a": 1, }`:             "remove the comma",
		`{'a': 1}`:               "double quotes",
		`{"a": 30%}`:             "0.3 for 30%",
		`{}{}`:                   "column 3: expected the end of the document",
		"{\"a\": \"caf\xe9\"}":   "not UTF-8",
		strings.Repeat("[", 999): "column 5: lists and objects are nested more than 4 deep",
	} {
		_, err := new(Tree).Parse([]byte(document), Limits{Nesting: 4, Values: 100})
		if !errors.As(err, new(*SyntaxError)) || !strings.Contains(err.Error(), want) {
			t.Errorf("%.20q: got %v, want %q", document, err, want)
		}
	}
}

func TestOutlineCountsOnlyWhatItKeeps(t *testing.T) {
	document := []byte(`[[1, 2, 3], {"a": [4]}]`)
	if _, err := new(Tree).Parse(document, Limits{Nesting: 4, Values: 3}); !errors.Is(err, ErrTooManyValues) {
		t.Errorf("got %v, want ErrTooManyValues", err)
	}
	root, err := new(Tree).Parse(document, Limits{Nesting: 4, Values: 3, Outline: 1})
	if err != nil {
		t.Fatal(err)
	}
	var texts []string
	for _, item := range root.Children() {
		texts = append(texts, string(item.Text()))
	}
	if want := []string{"[1, 2, 3]", `{"a": [4]}`}; !reflect.DeepEqual(texts, want) {
		t.Errorf("got %q, want %q", texts, want)
	}
}

func TestPointerEscapesAndCounts(t *testing.T) {
	root, err := new(Tree).Parse([]byte(`{"x": 0, "a/b~": [[0], 1, {"c": 2}]}`), roomy)
	if err != nil {
		t.Fatal(err)
	}
	last := root
	for last.Len() > 0 {
		for _, item := range last.Children() {
			last = item
		}
	}
	if got := last.Pointer(); got != "/a~1b~0/2/c" {
		t.Errorf("got %q", got)
	}
}

func TestNodeBytesIsTheSizeOfANode(t *testing.T) {
	if size := reflect.TypeFor[node]().Size(); size != NodeBytes {
		t.Errorf("a node has %d bytes", size)
	}
}

func TestWrittenValuesReadBack(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		number, text := rapid.Float64().Draw(t, "number"), rapid.String().Draw(t, "text")+`<"{\[`
		var w Writer
		w.Object("")
		w.Strings("texts", []string{text, text})
		w.Float("number", number)
		w.EndObject()
		var got any
		want := map[string]any{"texts": []any{text, text}, "number": number}
		if err := json.Unmarshal(w.Bytes(), &got); err != nil || !reflect.DeepEqual(got, want) || strings.Contains(string(w.Bytes()), "<") {
			t.Fatalf("wrote %s: %v", w.Bytes(), err)
		}
	})
}

func TestWriterReportsNumbersThatJSONLacks(t *testing.T) {
	for _, number := range []float64{math.NaN(), math.Inf(1), math.Inf(-1)} {
		var w Writer
		if w.Float("", number); w.Finite() {
			t.Errorf("%v passed as finite", number)
		}
	}
}
