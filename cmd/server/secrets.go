package main

import (
	"crypto/tls"
	"fmt"
	"os"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"boundless/internal/api"
)

func isSeparator(r rune) bool { return r == ',' || unicode.IsSpace(r) }

// secrets are what SIGHUP reads again.
type secrets struct {
	keys []api.Key
	// certificate is nil without TLS.
	certificate *tls.Certificate
}

func loadSecrets(o *options) (s secrets, err error) {
	if s.keys, err = loadKeys(o); err != nil || o.tlsCert == "" {
		return s, err
	}
	certificate, err := tls.LoadX509KeyPair(o.tlsCert, o.tlsKey)
	if err != nil {
		return s, fmt.Errorf("-tls-cert and -tls-key: %w", err)
	}
	s.certificate = &certificate
	return s, nil
}

// loadKeys gathers the API keys. A source that is named and holds none is an
// error, since the server would otherwise be open. No error shows a key.
func loadKeys(o *options) (keys []api.Key, err error) {
	for _, secret := range strings.FieldsFunc(o.keys, isSeparator) {
		keys = append(keys, api.Key{Secret: secret})
	}
	labels := strings.FieldsFunc(o.keyLabels, isSeparator)
	switch {
	case o.keys != "" && len(keys) == 0:
		return nil, fmt.Errorf("%s holds no key", keysVariable)
	case len(labels) > 0 && len(labels) != len(keys):
		return nil, fmt.Errorf("%s needs one label for each of the %d keys in %s", labelsVariable, len(keys), keysVariable)
	}
	for i, label := range labels {
		keys[i].Label = label
	}
	if o.keysFile != "" {
		listed, err := readKeysFile(o.keysFile)
		if err != nil {
			return nil, fmt.Errorf("-api-keys-file: %w", err)
		}
		keys = append(keys, listed...)
	}
	for i := range keys {
		switch label := keys[i].Label; {
		case label == "":
			keys[i].Label = fmt.Sprintf("key-%d", i+1)
		case !labelPattern.MatchString(label) || label == api.Anonymous || slices.ContainsFunc(keys, func(k api.Key) bool { return k.Secret == label }):
			return nil, fmt.Errorf("the label of key %d must be up to 64 letters, digits and -_.@, and neither a key nor %q", i+1, api.Anonymous)
		}
	}
	return keys, nil
}

var (
	labelPattern = regexp.MustCompile(`^[\w.@-]{1,64}$`)
	// keyLine has a key of printable ASCII but for the comma, and perhaps its label.
	keyLine = regexp.MustCompile(`^([!-+\--~]+)(?:\s+label=(\S+))?$`)
)

func readKeysFile(path string) (keys []api.Key, err error) {
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	for i, line := range strings.Split(strings.TrimPrefix(string(text), "\uFEFF"), "\n") {
		if line = strings.TrimSpace(line); line == "" || line[0] == '#' {
			continue
		}
		found := keyLine.FindStringSubmatch(line)
		if found == nil {
			return nil, fmt.Errorf("line %d of %s is not one key: want printable ASCII with no space or comma, and then perhaps label=NAME", i+1, path)
		}
		keys = append(keys, api.Key{Secret: found[1], Label: found[2]})
	}
	if keys == nil {
		return nil, fmt.Errorf("%s holds no key", path)
	}
	return keys, nil
}
