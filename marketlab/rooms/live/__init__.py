"""A room while it runs.

    socket or polls ⇄ Connection ⇄ Hub ⇄ Owner ⇄ (on the room's thread) Desk → Classroom, Screens
                                           ⇅
                 in other processes: Hub ⇄ Link ⇄ Guest

The `Owner` is the room's only writer. It hands each batch of messages to the `Desk`, which applies
them to the `Classroom` and commits; only then are they answered. `Screens` draws each changed feed
once a tick, and each `Hub` sends the lines that changed to whoever follows that feed.
"""
