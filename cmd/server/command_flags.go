package main

import (
	"bytes"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"strings"

	"boundless/internal/api"
	"boundless/internal/api/charset"
	"boundless/internal/api/jsonio"
	"boundless/internal/api/wire"
)

// requestFlags build a command's request: the one given, with each flag in place of the field that it is named after.
type requestFlags struct {
	*flag.FlagSet
	request string
	// pointers maps a field's JSON Pointer to its flag, and values to what that was given.
	pointers map[string]string
	values   map[string]any
}

func newRequestFlags(name string) *requestFlags {
	f := &requestFlags{FlagSet: flag.NewFlagSet(name, flag.ContinueOnError), pointers: map[string]string{}, values: map[string]any{}}
	f.SetOutput(io.Discard)
	f.StringVar(&f.request, "request", "", "the route's request, as `JSON` or @FILE; dividends and curves go here")
	request, market, method := wire.ChainFlags()
	for object, fields := range map[string][]string{"/": append(request, "greeks"), "/market/": market, "/method/": method} {
		for _, field := range fields {
			name, pointer := strings.ReplaceAll(field, "_", "-"), object+field
			set, usage := func(text string) error {
				f.values[pointer] = text // the request's reader takes numbers in quotes
				return nil
			}, "the request's "+strings.ReplaceAll(pointer[1:], "/", ".")
			switch f.pointers[pointer] = name; field {
			case "imply_yield":
				f.BoolFunc(name, usage, set)
			case "greeks":
				f.Func(name, usage+", as `names` separated by commas", func(text string) error {
					f.values[pointer] = append([]string{}, strings.FieldsFunc(text, isSeparator)...)
					return nil
				})
			default:
				f.Func(name, usage, set)
			}
		}
	}
	return f
}

// parse reads the flags, which may stand before and after the file's name, and returns that.
func (f *requestFlags) parse(args []string) (path string, err error) {
	var paths []string
	for {
		if err := f.Parse(args); err != nil {
			return "", err
		}
		if f.NArg() == 0 {
			break
		}
		paths, args = append(paths, f.Arg(0)), f.Args()[1:]
	}
	if len(paths) != 1 {
		return "", fmt.Errorf("want one quote file, or - for standard input, and not %q", paths)
	}
	return paths[0], nil
}

func commandLimits() wire.Limits {
	limits := api.DefaultLimits()
	return wire.Limits{Nesting: limits.Nesting, ListLength: limits.ListLength}
}

// document returns the request as JSON.
func (f *requestFlags) document() (document []byte, err error) {
	document = []byte(f.request)
	if path, isFile := strings.CutPrefix(f.request, "@"); isFile {
		if document, err = os.ReadFile(path); err != nil {
			return nil, err
		}
	} else if f.request == "" {
		document = []byte(`{"market":{}}`)
	}
	if document, err = charset.ToUTF8(document, nil); err != nil {
		return nil, err
	}
	root, err := new(jsonio.Tree).Parse(document, jsonio.Limits{Nesting: commandLimits().Nesting, Values: commandLimits().Values()})
	if err == nil && root.Kind() != jsonio.Object {
		err = errors.New("it is no object")
	}
	if err != nil {
		return nil, fmt.Errorf("--request takes a JSON object, or @ and the name of a file that holds one: %w", err)
	}
	return f.merge(root, "/"), nil
}

// merge writes an object, which may be absent, with the flags' values in it. It keeps repeated members, for the reader to refuse.
func (f *requestFlags) merge(object jsonio.Value, pointer string) []byte {
	var members [][]byte
	add := func(key string, value any) {
		name, _ := json.Marshal(key) // texts always can be
		text, raw := value.([]byte)
		if !raw {
			text, _ = json.Marshal(value)
		}
		members = append(members, bytes.Join([][]byte{name, text}, []byte(":")))
	}
	inner := map[string]jsonio.Value{}
	for flagged, value := range f.values {
		if rest, within := strings.CutPrefix(flagged, pointer); within {
			if key, _, deeper := strings.Cut(rest, "/"); deeper {
				inner[key] = jsonio.Value{}
			} else {
				add(key, value)
			}
		}
	}
	for _, member := range object.Children() {
		key := string(member.Key())
		earlier, flagged := inner[key]
		switch {
		case f.values[pointer+key] != nil:
		case flagged && !earlier.Exists() && member.Kind() == jsonio.Object:
			inner[key] = member
		case member.Kind() == jsonio.String:
			add(key, string(member.Text()))
		default:
			add(key, member.Text())
		}
	}
	for key, member := range inner {
		add(key, f.merge(member, pointer+key+"/"))
	}
	return fmt.Appendf(nil, "{%s}", bytes.Join(members, []byte(",")))
}

// blame names a refused field as the command's user knows it.
func (f *requestFlags) blame(pointer, path string) string {
	if name, ok := f.pointers[pointer]; ok {
		return "--" + name
	}
	if pointer == "/quotes" {
		return path
	}
	return pointer + " in --request"
}

func (f *requestFlags) printUsage(w io.Writer, c command) {
	fmt.Fprintf(w, "Usage: boundless %s FILE [flags]\n\nReads a quote file, or standard input for -, and %s.\n"+
		"It needs at least --exercise, --rate and --valuation-date, and mostly --spot.\nA flag overrides its field in --request.\n\n", c.name, c.summary)
	f.SetOutput(w)
	f.PrintDefaults()
}
