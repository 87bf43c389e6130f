package message

import (
	"encoding/json"
	"fmt"
	"strings"
)

// node is a message taken apart. Its JSON keys are part of the project file's format.
type node struct {
	Code string `json:"code,omitempty"`
	// One stands in for the code in English, where a number is 1.
	One     string `json:"one,omitempty"`
	Literal string `json:"text,omitempty"`
	// Args fill the code's placeholders, or else are joined with Between.
	Args    []node `json:"args,omitempty"`
	Between *node  `json:"between,omitempty"`
	Capital bool   `json:"capital,omitempty"`
}

func (t Text) node() node {
	if t.isConstant() {
		return node{Code: string(t)}
	}
	if literal, is := strings.CutPrefix(string(t), literalMark); is {
		return node{Literal: literal}
	}

	var n node
	_ = json.Unmarshal([]byte(t[len(treeMark):]), &n) // text wrote it
	return n
}

func (n node) text() Text {
	isPlain := n.Args == nil && n.One == "" && n.Between == nil && !n.Capital
	switch {
	case isPlain && n.Code == "":
		return Literal(n.Literal)
	case isPlain:
		return Known(n.Code)
	}

	data, _ := json.Marshal(n) // it holds only strings
	return Text(treeMark + string(data))
}

// nodesOf formats each argument as its placeholder says, unless it is a message.
// It returns at least one, which tells a code with placeholders from a constant.
func nodesOf(code string, args []any) []node {
	nodes := make([]node, max(1, len(args)))
	for p := range pieces(code) {
		if p.verb != "" && p.index < len(args) {
			nodes[p.index] = nodeOf(p.verb, args[p.index])
		}
	}
	return nodes
}

func nodeOf(verb string, arg any) node {
	if verb != "%s" && verb != "%v" && verb != "%w" {
		return node{Literal: fmt.Sprintf(verb, arg)}
	}

	switch arg := arg.(type) {
	case Text:
		return arg.node()
	case Source:
		return arg.Message().node()
	case error:
		return OfError(arg).node()
	}
	return node{Literal: fmt.Sprintf(strings.Replace(verb, "w", "v", 1), arg)}
}
