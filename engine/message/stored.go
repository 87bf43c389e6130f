package message

import "encoding/json"

// stored is a message in JSON. Its keys are part of the project file's format.
type stored struct {
	Code string `json:"code,omitempty"`
	// One stands in for the code in English, where a number is 1.
	One     string `json:"one,omitempty"`
	Literal string `json:"text,omitempty"`
	// Args fill the code's placeholders, or else are joined with Between.
	Args    []stored `json:"args,omitzero"`
	Between *stored  `json:"between,omitempty"`
	Capital *stored  `json:"capital,omitempty"`
}

// MarshalJSON stores the message so that it can be worded again in any language.
func (t Text) MarshalJSON() ([]byte, error) { return json.Marshal(t.stored()) }

// UnmarshalJSON reads what MarshalJSON wrote.
func (t *Text) UnmarshalJSON(data []byte) error {
	var s stored
	err := json.Unmarshal(data, &s)
	*t = s.text()
	return err
}

func (t Text) stored() stored {
	if t.isConstant() {
		return stored{Code: string(t)}
	}
	if t[0] == literalKind {
		return stored{Literal: string(t[1:])}
	}

	n := t.node()
	parts := make([]stored, len(n.parts))
	for i, part := range n.parts {
		parts[i] = part.stored()
	}
	switch n.kind {
	case filledKind:
		return stored{Code: parts[0].Code, One: parts[1].Code, Args: parts[2:]}
	case joinedKind:
		return stored{Between: &parts[0], Args: parts[1:]}
	}
	return stored{Capital: &parts[0]}
}

func (s stored) text() Text {
	var args []Text
	for _, arg := range s.Args {
		args = append(args, arg.text())
	}

	code, one := Known(s.Code), Known(s.One)
	switch {
	case s.Capital != nil:
		return Capital(s.Capital.text())
	case s.Between != nil:
		return Join(s.Between.text(), args...)
	case s.Code == "":
		return Literal(s.Literal)
	case s.Args == nil || !code.isConstant() || !one.isConstant():
		return code
	}
	return node{kind: filledKind, parts: append([]Text{code, one}, args...)}.text()
}
