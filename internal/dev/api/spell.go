package main

import (
	"fmt"
	"go/types"
	"slices"
	"strings"
)

// spell writes a type in the description's names, and declares those.
func (d *description) spell(t types.Type) string {
	switch t := types.Unalias(t).(type) {
	case *types.Named:
		if t.Obj().Pkg() == nil { // error or comparable
			return t.Obj().Name()
		}
		return d.declare(t.Origin().Obj()) + bracketed(slices.Collect(t.TypeArgs().Types()), d.spell)
	case *types.TypeParam:
		return parameterName(t)
	case *types.Pointer:
		return "*" + d.spell(t.Elem())
	case *types.Slice:
		return "[]" + d.spell(t.Elem())
	case *types.Array:
		return fmt.Sprintf("[%d]%s", t.Len(), d.spell(t.Elem()))
	case *types.Map:
		return fmt.Sprintf("map[%s]%s", d.spell(t.Key()), d.spell(t.Elem()))
	case *types.Chan:
		kind := map[types.ChanDir]string{types.SendRecv: "chan", types.SendOnly: "chan<-", types.RecvOnly: "<-chan"}[t.Dir()]
		return kind + " (" + d.spell(t.Elem()) + ")"
	case *types.Signature:
		return "func" + d.signature(t)
	case *types.Struct:
		return "struct" + braced(d.fields(t))
	case *types.Interface:
		return "interface" + braced(d.elements(t))
	case *types.Union:
		return strings.Join(each(slices.Collect(t.Terms()), func(term *types.Term) string {
			if term.Tilde() {
				return "~" + d.spell(term.Type())
			}
			return d.spell(term.Type())
		}), " | ")
	default:
		return t.String()
	}
}

func (d *description) signature(s *types.Signature) string {
	spell := func(v *types.Var) string { return d.spell(v.Type()) }
	in, out := each(slices.Collect(s.Params().Variables()), spell), each(slices.Collect(s.Results().Variables()), spell)
	if last := len(in) - 1; s.Variadic() {
		in[last] = "..." + strings.TrimPrefix(in[last], "[]")
	}
	return "(" + strings.Join(in, ", ") + ") (" + strings.Join(out, ", ") + ")"
}

// fields keeps, of what is unexported, only its effect on == and what it promotes.
func (d *description) fields(s *types.Struct) (lines []string) {
	for f := range s.Fields() {
		if f.Exported() {
			lines = append(lines, f.Name()+" "+d.spell(f.Type()))
		}
		if f.Embedded() {
			// Embedded under its new name, the type would give the struct a new field.
			// An unexported alias promotes the same and adds none.
			target, pointer := strings.CutPrefix(d.spell(f.Type()), "*")
			alias := "embedded_" + punctuation.ReplaceAllString(target, "_")
			d.declarations[alias] = "type " + alias + " = " + target
			if pointer {
				alias = "*" + alias
			}
			lines = append(lines, alias)
		}
	}
	if !types.Comparable(s) {
		lines = append(lines, incomparable)
	}
	return lines
}

// elements lists an interface's methods, embedded ones included, and its type constraints.
func (d *description) elements(t *types.Interface) (lines []string) {
	for m := range t.Methods() {
		if m.Exported() {
			lines = append(lines, m.Name()+d.signature(m.Signature()))
		} else {
			d.seals[m.Name()] = true
			lines = append(lines, m.Name()+"()")
		}
	}
	for e := range t.EmbeddedTypes() {
		if inner, ok := e.Underlying().(*types.Interface); !ok || !inner.IsMethodSet() {
			lines = append(lines, d.spell(e))
		}
	}
	return lines
}

func (d *description) typeParameters(list *types.TypeParamList) string {
	return bracketed(slices.Collect(list.TypeParams()), func(p *types.TypeParam) string {
		return parameterName(p) + " " + d.spell(p.Constraint())
	})
}

// parameterName goes by position, since each method may name its receiver's parameters anew.
func parameterName(p *types.TypeParam) string { return fmt.Sprint("T", p.Index()) }

func each[T any](items []T, spell func(T) string) (words []string) {
	for _, item := range items {
		words = append(words, spell(item))
	}
	return words
}

func bracketed[T any](items []T, spell func(T) string) string {
	if len(items) == 0 {
		return ""
	}
	return "[" + strings.Join(each(items, spell), ", ") + "]"
}

func braced(lines []string) string {
	if len(lines) == 0 {
		return "{}"
	}
	return " {\n" + strings.Join(lines, "\n") + "\n}"
}
