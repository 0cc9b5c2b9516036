package config

import (
	"encoding/json"
	"reflect"
	"regexp"
	"strings"

	"github.com/postern-auth/postern/config/internal/document"
	"github.com/postern-auth/postern/config/internal/keys"
)

// The stored form of a directory from the file also says where it stands there.
const (
	storedPrefix   = "fileKey"
	storedOverride = "fileOverride"
)

// maxForeignKeys bounds the search for misspellings.
const maxForeignKeys = 100

var keyPrefixForm = regexp.MustCompile(`^(ldap|directories\[\d+\])$`)

// ParseDirectory reads the config of an identity provider: a JSON object, as
// the API takes it and as ProviderConfig writes it. Nulls and foreign keys are
// ignored, but a misspelling of a known key is not. The error is an *Error.
// For input that is not trusted, clear KeyPrefix and Override, as Update does.
func ParseDirectory(origin string, data []byte, compatibility Compatibility) (Directory, error) {
	return parseProvider(origin, data, compatibility, nil)
}

// Update reads a config that replaces d. A secret that it leaves out is kept,
// unless something changed that decides where or how safely it is sent.
func (d Directory) Update(data []byte, compatibility Compatibility) (Directory, error) {
	updated, err := parseProvider(d.Origin, data, compatibility, &d)
	updated.KeyPrefix, updated.Override = "", false
	return updated, err
}

func parseProvider(origin string, data []byte, compatibility Compatibility, stored *Directory) (Directory, error) {
	root, fault := document.ParseJSON(data)
	if fault != nil {
		return Directory{}, &Error{Problems: problems("", []document.Fault{*fault})}
	}
	reader := keys.NewReader(nil, root)
	if fault := originFault(origin); fault != "" {
		reader.Fail(document.Fault{Key: "originKey", Message: fault})
	}
	d, block := defaultDirectory(compatibility), reader.Root()
	d.Origin = origin
	for _, s := range d.settings() {
		s.codec.read(block.Section(s.api))
	}
	readProviderCA(block.Get("caFile"), &d.Connection)
	source := directorySource{Directory: &d, block: block, name: Directory{}.KeyName}
	if stored != nil {
		source.inheritSecrets(stored)
	}
	source.check()
	if prefix, override := block.Get(storedPrefix).Text(), block.Get(storedOverride).Bool(false); keyPrefixForm.MatchString(prefix) {
		d.KeyPrefix, d.Override = prefix, override
	}
	refuseMisspellings(block.Section(keyMappings))
	refuseMisspellings(block)
	reader.Finish()
	if failures := problems("", reader.Errors()); failures != nil {
		return Directory{}, &Error{Problems: failures}
	}
	return d, nil
}

// readProviderCA takes PEM text under the name that a file uses for a path.
func readProviderCA(v keys.Value, c *Connection) {
	if text := v.Trimmed(); text != "" && !strings.Contains(text, "-----BEGIN") {
		v.Fail("the API names no files; give the PEM text as caCertificates")
	}
	text, _ := certificates(v, v.Text())
	c.CACertificates += text
}

// refuseMisspellings stands in for the warnings that the API cannot give.
func refuseMisspellings(block *keys.Section) {
	known := block.Known()
	foreign := block.Names(nil)
	if len(foreign) > maxForeignKeys {
		block.Fail("more than %d unknown keys", maxForeignKeys)
	}
	for i, named := range foreign {
		if v := named.Value(); v.IsSet() && i < maxForeignKeys {
			if meant := keys.NearMiss(named.Name, known); meant != "" {
				v.Fail("unknown key; the nearest known key is %s", meant)
			}
		}
	}
}

func (s directorySource) inheritSecrets(stored *Directory) {
	before, after := stored.settings(), s.settings()
	var changed []string
	for i, setting := range after {
		if setting.codec.guards && !reflect.DeepEqual(setting.codec.write(), before[i].codec.write()) {
			changed = append(changed, setting.api)
		}
	}
	needed := map[string]bool{keyPassword: s.Connection.BindDN != "", keyClientKey: s.Connection.ClientCertificate != ""}
	for i, setting := range after {
		old, given := before[i].codec.secret, setting.codec.secret
		switch {
		case !needed[setting.file] || *given != "" || *old == "":
		case changed != nil:
			s.at(setting.file).Fail("must be given again, because of the change to %s", strings.Join(changed, ", "))
		default:
			*given = *old
		}
	}
}

// ProviderConfig returns the form in which a directory is stored, secrets in
// the clear. ParseDirectory reads it back unchanged under any compatibility.
func (d Directory) ProviderConfig() json.RawMessage {
	out := d.providerFields(true)
	if d.KeyPrefix != "" {
		out[storedPrefix], out[storedOverride] = d.KeyPrefix, d.Override
	}
	return marshalFields(out)
}

// PublicProviderConfig returns the form that the API shows, without secrets.
func (d Directory) PublicProviderConfig() json.RawMessage {
	return marshalFields(d.providerFields(false))
}

func (d Directory) providerFields(withSecrets bool) map[string]any {
	out := map[string]any{}
	for _, s := range d.settings() {
		if withSecrets || s.codec.secret == nil {
			out[s.api] = s.codec.write()
		}
	}
	return out
}

func marshalFields(fields map[string]any) json.RawMessage {
	out, _ := json.Marshal(fields) // Codecs write only values that JSON can hold.
	return out
}
