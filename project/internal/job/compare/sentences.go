package compare

import "probe101/engine/message"

// setSentences fills the English fields from the messages.
func (c *Comparison) setSentences() {
	c.Before = c.BeforeMessage.String()
	c.After = c.AfterMessage.String()
	c.Scope = c.ScopeMessage.String()
	c.Notes = message.Strings(c.NoteMessages)
	for i := range c.Differences {
		d := &c.Differences[i]
		d.Name = d.NameMessage.String()
		d.Before = d.BeforeMessage.String()
		d.After = d.AfterMessage.String()
	}
}

// messagesOf first gives each note a message, which for an earlier release's is the sentence itself.
func messagesOf(c *Comparison) []*message.Text {
	for _, note := range c.Notes[min(len(c.NoteMessages), len(c.Notes)):] {
		c.NoteMessages = append(c.NoteMessages, message.Literal(note))
	}

	texts := []*message.Text{&c.BeforeMessage, &c.AfterMessage, &c.ScopeMessage}
	for i := range c.NoteMessages {
		texts = append(texts, &c.NoteMessages[i])
	}
	for i := range c.Differences {
		d := &c.Differences[i]
		texts = append(texts, &d.NameMessage, &d.BeforeMessage, &d.AfterMessage)
	}
	return texts
}
