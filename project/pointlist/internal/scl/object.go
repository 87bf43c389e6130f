package scl

import (
	"cmp"
	"encoding/xml"
	"slices"
	"strings"

	"probe101/engine/asdu"
)

// dataObject gathers one DOI, since a command's status and control model may stand after it.
type dataObject struct {
	addresses    []address
	controlModel string
	description  string

	device, logicalDevice, node, instance element
}

// address is a Signal with its place in the data object.
type address struct {
	Signal
	attribute   string // as in Oper.ctlVal
	description string
	// variant is set where the address holds one value of an enumeration, the inverse, or a check.
	variant string
}

func (o *dataObject) add(tag xml.StartElement, line int, open []element) {
	a := address{variant: variantOf(tag)}
	a.Line = line
	a.CA = attribute(tag, "casdu")
	a.IOA = attribute(tag, "ioa")
	a.Type = attribute(tag, "ti")

	var path []string
	for _, e := range open {
		switch e.tag {
		case "IED":
			o.device = e
		case "LDevice":
			o.logicalDevice = e
		case "LN", "LN0":
			o.node = e
		case "DOI":
			o.instance = e
		case "SDI", "DAI":
			path = append(path, e.name)
			a.description = cmp.Or(e.description, a.description)
		}
	}
	a.attribute = shorten(strings.Join(path, "."))
	o.addresses = append(o.addresses, a)
}

func variantOf(tag xml.StartElement) string {
	if value := attribute(tag, "expectedValue"); value != "" {
		return "= " + value
	}
	if inverted := attribute(tag, "inverted"); inverted == "true" || inverted == "1" {
		return "inverted"
	}
	return attribute(tag, "check")
}

func (o *dataObject) signals() []Signal {
	var signals []Signal
	status, hasStatus := o.status()
	for _, a := range o.addresses {
		s := a.Signal
		s.Name = o.nameOf(a)
		s.Device = o.device.name
		if a.operates() {
			s.Select = o.selects()
		}
		if a.operates() && a.variant == "" && hasStatus && status.CA == a.CA {
			s.Feedback = status.IOA
		}
		signals = append(signals, s)
	}
	return signals
}

func (a address) operates() bool {
	t, _ := asdu.ParseType(a.Type)
	return t.IsCommand() && strings.Contains(a.attribute, "ctlVal")
}

// status returns the address that shows the object's state, if exactly one does.
func (o *dataObject) status() (address, bool) {
	var found []address
	for _, a := range o.addresses {
		t, _ := asdu.ParseType(a.Type)
		first, _, _ := strings.Cut(a.attribute, ".")
		if t.IsMonitor() && a.variant == "" && slices.Contains([]string{"stVal", "valWTr", "mxVal"}, first) {
			found = append(found, a)
		}
	}
	if len(found) != 1 || o.instance.tag == "" {
		return address{}, false
	}
	return found[0], true
}

// selects reads the control model, which tools write by name or by number (IEC 61850-7-3).
func (o *dataObject) selects() string {
	model := o.controlModel
	switch {
	case strings.HasPrefix(model, "sbo") || model == "2" || model == "4":
		return "yes"
	case strings.HasPrefix(model, "direct") || model == "1" || model == "3":
		return "no"
	}
	return ""
}

// nameOf uses descriptions where the object has one, and its path otherwise.
func (o *dataObject) nameOf(a address) string {
	const longest = 480 // characters, which a list's cell holds

	described := cmp.Or(o.instance.description, o.description, a.description)
	path := join("/", o.logicalDevice.name, join(".", o.node.name, o.instance.name, a.attribute))
	name := join(" ", o.device.name, path, a.variant)
	if described != "" {
		name = join(" ", o.device.name, o.logicalDevice.words(), o.node.words(), described, a.distinction(described), a.variant)
	}

	letters := []rune(name)
	return string(letters[:min(len(letters), longest)])
}

func (e element) words() string { return cmp.Or(e.description, e.name) }

// distinction tells apart the addresses that share a description.
func (a address) distinction(described string) string {
	switch {
	case a.description != "" && a.description != described:
		return a.description
	case a.attribute == "stVal":
		return ""
	}
	return "(" + a.attribute + ")"
}

func join(separator string, parts ...string) string {
	filled := slices.DeleteFunc(parts, func(part string) bool { return part == "" })
	return strings.Join(filled, separator)
}
