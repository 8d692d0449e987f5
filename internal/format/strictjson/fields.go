package strictjson

import (
	"cmp"
	"reflect"
	"slices"
	"strings"
	"sync"
)

// fieldSet lists the JSON fields of a struct type, with those of the structs it embeds.
type fieldSet struct {
	names    []string
	indexes  [][]int
	position map[string]int
}

var fieldSets sync.Map // reflect.Type to *fieldSet

func fieldsOf(structType reflect.Type) *fieldSet {
	if cached, ok := fieldSets.Load(structType); ok {
		return cached.(*fieldSet)
	}
	fields := &fieldSet{position: map[string]int{}}
	fields.collect(structType, nil)
	fieldSets.Store(structType, fields)
	return fields
}

func (f *fieldSet) collect(structType reflect.Type, parent []int) {
	for i := range structType.NumField() {
		field, index := structType.Field(i), append(slices.Clone(parent), i)
		name, _, _ := strings.Cut(field.Tag.Get("json"), ",")
		switch {
		case name == "-":
		case field.Anonymous && name == "":
			f.collect(field.Type, index)
		case field.IsExported():
			f.add(cmp.Or(name, field.Name), index)
		}
	}
}

// add lets the outer of two fields with one name win, as Go does.
func (f *fieldSet) add(name string, index []int) {
	position, taken := f.position[name]
	if !taken {
		f.position[name] = len(f.names)
		f.names, f.indexes = append(f.names, name), append(f.indexes, index)
	} else if len(index) < len(f.indexes[position]) {
		f.indexes[position] = index
	}
}
