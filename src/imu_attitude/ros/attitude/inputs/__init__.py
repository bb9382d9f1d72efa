"""The node's subscriptions, and why one is silent."""
