package identity

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
)

// Mapping gives a group here to the members of a group in a source.
type Mapping struct {
	GroupID   string `json:"groupId"`
	GroupName string `json:"displayName"`
	Origin    string `json:"origin"`
	// ExternalGroup is the DN or name as it was given, and Key its canonical form.
	ExternalGroup string `json:"externalGroup"`
	Key           string `json:"-"`
}

func (m *Mapping) target() Target { return Target{Type: "mapping", ID: m.GroupID, Name: m.GroupName} }

// MappingQuery selects mappings. An empty field selects any.
type MappingQuery struct {
	GroupID   string
	GroupName string
	Origin    string
	// Keys are canonical external names.
	Keys   []string
	Offset int
	// Limit is zero for no limit.
	Limit int
}

type mappingStore interface {
	Journal
	Mappings(ctx context.Context, query MappingQuery) ([]Mapping, error)
	MappingsOf(ctx context.Context, origin string, keys []string) ([]Mapping, error)
	CountMappings(ctx context.Context, query MappingQuery) (int, error)
	// AddMapping reports whether the mapping is new.
	AddMapping(ctx context.Context, mapping Mapping) (bool, error)
	DeleteMapping(ctx context.Context, mapping Mapping) error
}

// Mappings manages a zone's mappings, and is the Populator that follows them.
type Mappings struct {
	store     mappingStore
	canonical func(name string) string
}

// NewMappings returns Mappings that compare external names in their canonical form.
func NewMappings(store mappingStore, canonical func(name string) string) *Mappings {
	return &Mappings{store: store, canonical: canonical}
}

// Populate implements Populator.
func (m *Mappings) Populate(ctx context.Context, origin string, account Account) ([]Grant, error) {
	if len(account.Groups) == 0 {
		return nil, nil
	}
	spelling := make(map[string]string, len(account.Groups))
	for _, group := range account.Groups {
		spelling[m.canonical(group.ID)] = group.ID
	}
	mappings, err := m.store.MappingsOf(ctx, origin, slices.Collect(maps.Keys(spelling)))
	if err != nil {
		return nil, err
	}
	grants := make([]Grant, len(mappings))
	for i, mapping := range mappings {
		grants[i] = Grant{Group: mapping.GroupName, From: spelling[mapping.Key]}
	}
	return grants, nil
}

// List returns a page of mappings and the number of all that match. The
// query's Keys may be in any spelling.
func (m *Mappings) List(ctx context.Context, query MappingQuery) ([]Mapping, int, error) {
	query.Keys = slices.Clone(query.Keys)
	for i, name := range query.Keys {
		query.Keys[i] = m.canonical(name)
	}
	total, err := m.store.CountMappings(ctx, query)
	if err != nil {
		return nil, 0, err
	}
	mappings, err := m.store.Mappings(ctx, query)
	return mappings, total, err
}

// Add maps the external group to the group. Adding a mapping twice is no error.
func (m *Mappings) Add(ctx context.Context, group Group, origin, externalGroup string) (Mapping, error) {
	mapping := m.mapping(group, origin, externalGroup)
	err := errors.Join(
		checkName("externalGroup", mapping.ExternalGroup, maxExternalIDLength),
		checkName("origin", origin, maxNameLength),
	)
	if err != nil {
		return Mapping{}, err
	}
	return mapping, m.store.Atomically(ctx, func(ctx context.Context) error {
		added, err := m.store.AddMapping(ctx, mapping)
		if err != nil || !added {
			return err
		}
		return Change[Mapping]{Target: mapping.target(), Verb: "created", After: &mapping}.Record(ctx, m.store)
	})
}

// Remove deletes a mapping. Its members lose the group at their next login or recheck.
func (m *Mappings) Remove(ctx context.Context, group Group, origin, externalGroup string) (Mapping, error) {
	mapping := m.mapping(group, origin, externalGroup)
	return mapping, m.store.Atomically(ctx, func(ctx context.Context) error {
		if err := m.store.DeleteMapping(ctx, mapping); errors.Is(err, ErrNotFound) {
			return fmt.Errorf("mapping %w", err)
		} else if err != nil {
			return err
		}
		return Change[Mapping]{Target: mapping.target(), Verb: "deleted", Before: &mapping}.Record(ctx, m.store)
	})
}

func (m *Mappings) mapping(group Group, origin, externalGroup string) Mapping {
	externalGroup = strings.TrimSpace(externalGroup)
	return Mapping{GroupID: group.ID, GroupName: group.Name, Origin: origin, ExternalGroup: externalGroup, Key: m.canonical(externalGroup)}
}
