"""From an aid's messages to its readings. The node and the file readers share this, and so their numbers."""
