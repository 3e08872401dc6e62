"""A room while it runs. Each part imports only those below it.

    transport/    websockets and HTTP polling, and who is let in
    cluster/      which process owns a room, the owner's loop, and relaying between processes
    processor     applies a batch of commands and commits it, on the room's own thread
    delivery/     one process's connections to a room, and the frames that they are sent
    render/       which regions each screen shows, and drawing those that are out of date
    state/        the room in memory, and what commands do to it
    messages      what passes between a gateway and the room's owner
    leases        the database's record of who may write to a room
    protocol      what passes between a client and the server

The path of a command, where the last step runs on the room's thread:

    socket or poll → Connection → Gateway → Mailbox → RoomOwner → CommandProcessor

The `RoomOwner` is the room's only writer. Its `CommandProcessor` applies each batch of commands to
the `Classroom` and commits, and only then are they answered. Once a tick, the `RedrawScheduler` has
the regions that changed drawn again. Each drawing is made once, however many screens show it, and
the `Gateway` sends every connection just the lines that differ.

On a site with several processes, one owns the room and the others relay it over Redis:

    Gateway → Mailbox → Link → (ProcessBus) → Link → RemoteGateway → the owner's Mailbox
"""
