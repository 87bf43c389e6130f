package main

import (
	"go/types"
	"maps"
	"os"
	"slices"
	"strings"
	"testing"
)

const exportedList = "docs/exported-names.txt"

// aliasMark follows an alias of an internal type in the list. It publishes all that the type has or will have.
const aliasMark = " = internal"

// mostAliases is how many of those were released. There are to be no more.
const mostAliases = 93

func isInternal(p *types.Package) bool {
	return p != nil && strings.Contains(p.Path()+"/", "/internal/")
}

// membersOf lists a type's exported fields and methods, with those that it has from embedded types.
func membersOf(t types.Type) []string {
	var names []string
	for _, of := range []types.Type{t, types.NewPointer(t)} {
		for method := range types.NewMethodSet(of).Methods() {
			if o := method.Obj(); o.Exported() && strings.HasPrefix(o.Pkg().Path(), "probe101") {
				names = append(names, o.Name())
			}
		}
	}
	return append(names, fieldsOf(t)...)
}

func fieldsOf(t types.Type) []string {
	if pointer, is := t.(*types.Pointer); is {
		t = pointer.Elem()
	}
	s, isStruct := t.Underlying().(*types.Struct)
	if !isStruct {
		return nil
	}

	var names []string
	for field := range s.Fields() {
		if field.Exported() && strings.HasPrefix(field.Pkg().Path(), "probe101") {
			names = append(names, field.Name())
		}
		if field.Embedded() {
			names = append(names, fieldsOf(field.Type())...)
		}
	}
	return names
}

func exportedNames(t *testing.T) []string {
	names := map[string]bool{}
	for _, p := range productPackages(t) {
		if isInternal(p.Types) || p.Name == "main" {
			continue
		}
		for _, name := range p.Types.Scope().Names() {
			o := p.Types.Scope().Lookup(name)
			if o.Exported() {
				addNames(names, strings.TrimPrefix(p.PkgPath, "probe101/")+"."+name, o)
			}
		}
	}
	return slices.Sorted(maps.Keys(names))
}

func addNames(names map[string]bool, name string, o types.Object) {
	typeName, isType := o.(*types.TypeName)
	if !isType {
		names[name] = true
		return
	}

	for _, member := range membersOf(o.Type()) {
		names[name+"."+member] = true
	}
	target, isNamed := types.Unalias(o.Type()).(*types.Named)
	if typeName.IsAlias() && isNamed && isInternal(target.Obj().Pkg()) {
		name += aliasMark
	}
	names[name] = true
}

func TestEachExportedNameWasDecidedOn(t *testing.T) {
	names := exportedNames(t)
	if *update {
		writeList(t, exportedList, []byte(strings.Join(names, "\n")+"\n"))
	}
	data, _ := os.ReadFile(exportedList) // then every name is missing
	expectListed(t, exportedList, strings.Split(strings.TrimSpace(string(data)), "\n"), names)
}

func TestNoFurtherAliasPublishesAnInternalType(t *testing.T) {
	isOther := func(name string) bool { return !strings.HasSuffix(name, aliasMark) }
	if aliases := slices.DeleteFunc(exportedNames(t), isOther); len(aliases) > mostAliases {
		t.Errorf("%d aliases publish an internal type: give the new one a type of its own in the public package", len(aliases))
	}
}
