openapi: 3.1.0
info:
  title: Footfall REST API
  version: '1'
  license: { name: GPL-3.0-or-later, identifier: GPL-3.0-or-later }
  description: >
    Worlds, models, objects, people, notes and the contact log. Units are metres, seconds and kilograms; Y is up
    and the axes are right-handed, as in glTF. An edit is answered after it is committed. `x-role` is the least
    role that may call an operation: visitor, editor, owner or admin. The WebSocket is described in asyncapi.yaml.
servers:
  - url: /api/v1
security:
  - token: []

paths:
  /worlds:
    get:
      operationId: listWorlds
      summary: The worlds that the token opens
      x-role: visitor
      parameters: [$ref: '#/components/parameters/limit', $ref: '#/components/parameters/cursor']
      responses:
        '200':
          description: A page, in order of name
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Page'
                properties:
                  items: { type: array, items: { $ref: '#/components/schemas/World' } }
                  admin: { type: boolean, description: Whether the token may make worlds }
        default: { $ref: '#/components/responses/Problem' }
    post:
      operationId: createWorld
      summary: Make a world
      x-role: admin
      requestBody:
        required: true
        content:
          application/json:
            schema: { $ref: '#/components/schemas/WorldFields', required: [name] }
      responses:
        '201': { $ref: '#/components/responses/World' }
        '409': { $ref: '#/components/responses/Problem', description: The name is taken }
        default: { $ref: '#/components/responses/Problem' }

  /worlds/{name}:
    parameters: [$ref: '#/components/parameters/name']
    get:
      operationId: getWorld
      summary: A world's settings
      x-role: visitor
      responses:
        '200': { $ref: '#/components/responses/World' }
        default: { $ref: '#/components/responses/Problem' }
    patch:
      operationId: changeWorld
      summary: Change the settings given, within `refinement` too. The name cannot change
      x-role: editor
      requestBody:
        required: true
        content:
          application/json:
            schema: { $ref: '#/components/schemas/WorldFields' }
      responses:
        '200': { $ref: '#/components/responses/World' }
        default: { $ref: '#/components/responses/Problem' }
    delete:
      operationId: deleteWorld
      summary: Delete a world and its file, closing its sockets with 4404
      x-role: owner
      responses:
        '204': { description: Deleted }
        default: { $ref: '#/components/responses/Problem' }

  /worlds/{name}/file:
    parameters: [$ref: '#/components/parameters/name']
    get:
      operationId: downloadWorld
      summary: The whole world as one file, without its invites and resume tokens
      x-role: owner
      responses:
        '200':
          description: NAME.footfall
          content:
            application/vnd.sqlite3: {}
        default: { $ref: '#/components/responses/Problem' }
    post:
      operationId: uploadWorld
      summary: Make a world of this name from such a file, once it has passed this server's checks and limits
      x-role: admin
      requestBody:
        required: true
        content:
          application/octet-stream: {}
      responses:
        '201': { $ref: '#/components/responses/World' }
        '409': { $ref: '#/components/responses/Problem', description: The name is taken }
        default: { $ref: '#/components/responses/Problem' }

  /worlds/{name}/invites:
    parameters: [$ref: '#/components/parameters/name']
    get:
      operationId: listInvites
      summary: Invites, without their tokens
      x-role: owner
      parameters: [$ref: '#/components/parameters/limit', $ref: '#/components/parameters/cursor']
      responses:
        '200':
          description: A page
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Page'
                properties:
                  items: { type: array, items: { $ref: '#/components/schemas/Invite' } }
        default: { $ref: '#/components/responses/Problem' }
    post:
      operationId: createInvite
      summary: Make a token for this world. Only its hash is kept, so it is shown this once
      x-role: owner
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [role]
              properties:
                role: { $ref: '#/components/schemas/Role' }
                label: { type: string, description: To tell it from the others }
                expires: { $ref: '#/components/schemas/Time', description: Its sockets then close with 4403 }
                expires_in: { type: number, description: Seconds; in place of `expires` }
      responses:
        '201':
          description: The invite
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Invite'
                required: [token, url]
                properties:
                  token: { type: string }
                  url: { type: string, description: Opens the world in a browser; the token is in its fragment }
        default: { $ref: '#/components/responses/Problem' }

  /worlds/{name}/invites/{id}:
    parameters: [$ref: '#/components/parameters/name', $ref: '#/components/parameters/id']
    get:
      operationId: getInvite
      summary: An invite, without its token
      x-role: owner
      responses:
        '200':
          description: The invite
          content:
            application/json:
              schema: { $ref: '#/components/schemas/Invite' }
        default: { $ref: '#/components/responses/Problem' }
    delete:
      operationId: revokeInvite
      summary: Revoke an invite, closing its sockets with 4403
      x-role: owner
      responses:
        '204': { description: Revoked }
        default: { $ref: '#/components/responses/Problem' }

  /worlds/{name}/assets:
    parameters: [$ref: '#/components/parameters/name']
    get:
      operationId: listAssets
      summary: Imported models
      x-role: visitor
      parameters: [$ref: '#/components/parameters/limit', $ref: '#/components/parameters/cursor']
      responses:
        '200':
          description: A page
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Page'
                properties:
                  items: { type: array, items: { $ref: '#/components/schemas/Asset' } }
        default: { $ref: '#/components/responses/Problem' }
    post:
      operationId: uploadAsset
      summary: Import a model. Answered once it is imported; a file that fails changes nothing
      x-role: editor
      parameters:
        - { name: name, in: query, required: true, description: The file's name, schema: { type: string } }
        - { name: unit, in: query, description: What the file is in, schema: { $ref: '#/components/schemas/Unit' } }
        - { name: up, in: query, description: The file's up axis, schema: { $ref: '#/components/schemas/Up' } }
      requestBody:
        required: true
        description: The file's bytes, or a ZIP of it with its side files
        content:
          application/octet-stream: {}
      responses:
        '201': { $ref: '#/components/responses/Asset' }
        default: { $ref: '#/components/responses/Problem' }

  /worlds/{name}/assets/{id}:
    parameters: [$ref: '#/components/parameters/name', $ref: '#/components/parameters/id']
    get:
      operationId: getAsset
      summary: An asset's size and warnings
      x-role: visitor
      responses:
        '200': { $ref: '#/components/responses/Asset' }
        default: { $ref: '#/components/responses/Problem' }
    delete:
      operationId: deleteAsset
      summary: Delete an asset and what was learned about it
      x-role: editor
      responses:
        '204': { description: Deleted }
        '409': { $ref: '#/components/responses/Problem', description: An object still uses it }
        default: { $ref: '#/components/responses/Problem' }

  /worlds/{name}/assets/{id}/model:
    parameters: [$ref: '#/components/parameters/name', $ref: '#/components/parameters/id']
    get:
      operationId: getModel
      summary: The model as it is drawn, in metres with Y up. It never changes
      x-role: visitor
      responses:
        '200':
          description: A GLB, which may use Draco, meshopt, quantisation and instancing
          content:
            model/gltf-binary: {}
        default: { $ref: '#/components/responses/Problem' }

  /worlds/{name}/objects:
    parameters: [$ref: '#/components/parameters/name']
    get:
      operationId: listObjects
      summary: Objects, oldest first
      x-role: visitor
      parameters: [$ref: '#/components/parameters/limit', $ref: '#/components/parameters/cursor']
      responses:
        '200':
          description: A page
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Page'
                properties:
                  items: { type: array, items: { $ref: '#/components/schemas/Object' } }
        default: { $ref: '#/components/responses/Problem' }
    post:
      operationId: createObjects
      summary: Place an object, or an array of them, all or none
      x-role: editor
      requestBody:
        required: true
        content:
          application/json:
            schema:
              oneOf:
                - $ref: '#/components/schemas/NewObject'
                - { type: array, items: { $ref: '#/components/schemas/NewObject' } }
      responses:
        '201':
          description: An object for an object, an array for an array
          content:
            application/json:
              schema:
                oneOf:
                  - $ref: '#/components/schemas/Object'
                  - { type: array, items: { $ref: '#/components/schemas/Object' } }
        default: { $ref: '#/components/responses/Problem' }

  /worlds/{name}/objects/{id}:
    parameters: [$ref: '#/components/parameters/name', $ref: '#/components/parameters/id']
    get:
      operationId: getObject
      summary: An object as it is now
      x-role: visitor
      responses:
        '200': { $ref: '#/components/responses/Object' }
        default: { $ref: '#/components/responses/Problem' }
    patch:
      operationId: changeObject
      summary: Change the fields given
      x-role: editor
      parameters: [$ref: '#/components/parameters/ifMatch']
      requestBody:
        required: true
        content:
          application/json:
            schema: { $ref: '#/components/schemas/ObjectFields' }
      responses:
        '200': { $ref: '#/components/responses/Object' }
        '412': { $ref: '#/components/responses/Problem', description: The object has changed since that ETag }
        default: { $ref: '#/components/responses/Problem' }
    delete:
      operationId: deleteObject
      summary: Remove an object. Its asset stays, with its map
      x-role: editor
      parameters: [$ref: '#/components/parameters/ifMatch']
      responses:
        '204': { description: Deleted }
        '412': { $ref: '#/components/responses/Problem', description: The object has changed since that ETag }
        default: { $ref: '#/components/responses/Problem' }

  /worlds/{name}/objects/{id}/map:
    parameters: [$ref: '#/components/parameters/name', $ref: '#/components/parameters/id']
    get:
      operationId: getMap
      summary: The object's collision map
      x-role: visitor
      parameters:
        - { name: format, in: query, schema: { enum: [json, glb], default: json } }
      responses:
        '200':
          description: Its counts, or its pieces as a GLB with OMI_physics_shape and OMI_physics_body
          content:
            application/json:
              schema: { $ref: '#/components/schemas/Map' }
            model/gltf-binary: {}
        default: { $ref: '#/components/responses/Problem' }

  /worlds/{name}/objects/{id}/script:
    parameters: [$ref: '#/components/parameters/name', $ref: '#/components/parameters/id']
    get:
      operationId: getScript
      summary: What the object's script has stored and logged, and why it stopped
      x-role: editor
      responses:
        '200':
          description: Its report
          content:
            application/json:
              schema: { $ref: '#/components/schemas/ScriptReport' }
        default: { $ref: '#/components/responses/Problem' }

  /worlds/{name}/people:
    parameters: [$ref: '#/components/parameters/name']
    get:
      operationId: listPeople
      summary: Everyone in the world, at any distance
      x-role: visitor
      parameters: [$ref: '#/components/parameters/limit', $ref: '#/components/parameters/cursor']
      responses:
        '200':
          description: A page
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Page'
                properties:
                  items: { type: array, items: { $ref: '#/components/schemas/Person' } }
        default: { $ref: '#/components/responses/Problem' }

  /worlds/{name}/people/{id}:
    parameters: [$ref: '#/components/parameters/name', $ref: '#/components/parameters/id']
    delete:
      operationId: kickPerson
      summary: Close their socket with 4403. Only the admin can remove the admin
      x-role: owner
      parameters:
        - { name: revoke, in: query, description: Revoke their invite too, schema: { type: boolean } }
      responses:
        '204': { description: Removed }
        default: { $ref: '#/components/responses/Problem' }

  /worlds/{name}/notes:
    parameters: [$ref: '#/components/parameters/name']
    get:
      operationId: listNotes
      summary: Notes
      x-role: visitor
      parameters: [$ref: '#/components/parameters/limit', $ref: '#/components/parameters/cursor']
      responses:
        '200':
          description: A page, oldest first
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Page'
                properties:
                  items: { type: array, items: { $ref: '#/components/schemas/Note' } }
        default: { $ref: '#/components/responses/Problem' }
    post:
      operationId: createNote
      summary: Pin a note to a place
      x-role: visitor
      requestBody:
        required: true
        content:
          application/json:
            schema: { $ref: '#/components/schemas/NoteFields', required: [text, position] }
      responses:
        '201': { $ref: '#/components/responses/Note' }
        default: { $ref: '#/components/responses/Problem' }

  /worlds/{name}/notes/{id}:
    parameters: [$ref: '#/components/parameters/name', $ref: '#/components/parameters/id']
    get:
      operationId: getNote
      summary: One note
      x-role: visitor
      responses:
        '200': { $ref: '#/components/responses/Note' }
        default: { $ref: '#/components/responses/Problem' }
    patch:
      operationId: changeNote
      summary: Change the fields given. A visitor may do so only to one made with the same invite
      x-role: visitor
      parameters: [$ref: '#/components/parameters/ifMatch']
      requestBody:
        required: true
        content:
          application/json:
            schema: { $ref: '#/components/schemas/NoteFields' }
      responses:
        '200': { $ref: '#/components/responses/Note' }
        '412': { $ref: '#/components/responses/Problem', description: It has changed since that ETag }
        default: { $ref: '#/components/responses/Problem' }
    delete:
      operationId: deleteNote
      summary: Delete a note. A visitor may do so only to one made with the same invite
      x-role: visitor
      parameters: [$ref: '#/components/parameters/ifMatch']
      responses:
        '204': { description: Deleted }
        '412': { $ref: '#/components/responses/Problem', description: It has changed since that ETag }
        default: { $ref: '#/components/responses/Problem' }

  /worlds/{name}/viewpoints:
    parameters: [$ref: '#/components/parameters/name']
    get:
      operationId: listViewpoints
      summary: Viewpoints
      x-role: visitor
      parameters: [$ref: '#/components/parameters/limit', $ref: '#/components/parameters/cursor']
      responses:
        '200':
          description: A page, oldest first
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Page'
                properties:
                  items: { type: array, items: { $ref: '#/components/schemas/Viewpoint' } }
        default: { $ref: '#/components/responses/Problem' }
    post:
      operationId: createViewpoint
      summary: Save a viewpoint
      x-role: editor
      requestBody:
        required: true
        content:
          application/json:
            schema: { $ref: '#/components/schemas/ViewpointFields', required: [name, position, yaw, pitch] }
      responses:
        '201': { $ref: '#/components/responses/Viewpoint' }
        default: { $ref: '#/components/responses/Problem' }

  /worlds/{name}/viewpoints/{id}:
    parameters: [$ref: '#/components/parameters/name', $ref: '#/components/parameters/id']
    get:
      operationId: getViewpoint
      summary: One viewpoint
      x-role: visitor
      responses:
        '200': { $ref: '#/components/responses/Viewpoint' }
        default: { $ref: '#/components/responses/Problem' }
    patch:
      operationId: changeViewpoint
      summary: Change the fields given
      x-role: editor
      parameters: [$ref: '#/components/parameters/ifMatch']
      requestBody:
        required: true
        content:
          application/json:
            schema: { $ref: '#/components/schemas/ViewpointFields' }
      responses:
        '200': { $ref: '#/components/responses/Viewpoint' }
        '412': { $ref: '#/components/responses/Problem', description: It has changed since that ETag }
        default: { $ref: '#/components/responses/Problem' }
    delete:
      operationId: deleteViewpoint
      summary: Delete a viewpoint
      x-role: editor
      parameters: [$ref: '#/components/parameters/ifMatch']
      responses:
        '204': { description: Deleted }
        '412': { $ref: '#/components/responses/Problem', description: It has changed since that ETag }
        default: { $ref: '#/components/responses/Problem' }

  /worlds/{name}/tours:
    parameters: [$ref: '#/components/parameters/name']
    get:
      operationId: listTours
      summary: Tours
      x-role: visitor
      parameters: [$ref: '#/components/parameters/limit', $ref: '#/components/parameters/cursor']
      responses:
        '200':
          description: A page, oldest first
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Page'
                properties:
                  items: { type: array, items: { $ref: '#/components/schemas/Tour' } }
        default: { $ref: '#/components/responses/Problem' }
    post:
      operationId: createTour
      summary: Join viewpoints into a tour
      x-role: editor
      requestBody:
        required: true
        content:
          application/json:
            schema: { $ref: '#/components/schemas/TourFields', required: [name, stops] }
      responses:
        '201': { $ref: '#/components/responses/Tour' }
        default: { $ref: '#/components/responses/Problem' }

  /worlds/{name}/tours/{id}:
    parameters: [$ref: '#/components/parameters/name', $ref: '#/components/parameters/id']
    get:
      operationId: getTour
      summary: One tour
      x-role: visitor
      responses:
        '200': { $ref: '#/components/responses/Tour' }
        default: { $ref: '#/components/responses/Problem' }
    patch:
      operationId: changeTour
      summary: Change the fields given
      x-role: editor
      parameters: [$ref: '#/components/parameters/ifMatch']
      requestBody:
        required: true
        content:
          application/json:
            schema: { $ref: '#/components/schemas/TourFields' }
      responses:
        '200': { $ref: '#/components/responses/Tour' }
        '412': { $ref: '#/components/responses/Problem', description: It has changed since that ETag }
        default: { $ref: '#/components/responses/Problem' }
    delete:
      operationId: deleteTour
      summary: Delete a tour
      x-role: editor
      parameters: [$ref: '#/components/parameters/ifMatch']
      responses:
        '204': { description: Deleted }
        '412': { $ref: '#/components/responses/Problem', description: It has changed since that ETag }
        default: { $ref: '#/components/responses/Problem' }

  /worlds/{name}/chat:
    parameters: [$ref: '#/components/parameters/name']
    get:
      operationId: listChat
      summary: The newest 1,000 lines of chat
      x-role: visitor
      parameters: [$ref: '#/components/parameters/limit', $ref: '#/components/parameters/cursor']
      responses:
        '200':
          description: A page, oldest first
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Page'
                properties:
                  items: { type: array, items: { $ref: '#/components/schemas/ChatLine' } }
        default: { $ref: '#/components/responses/Problem' }
    post:
      operationId: createChatLine
      summary: Say something. A socket may send 10 at once and then one a second
      x-role: visitor
      requestBody:
        required: true
        content:
          application/json:
            schema: { $ref: '#/components/schemas/ChatLineFields', required: [text] }
      responses:
        '201': { $ref: '#/components/responses/ChatLine' }
        default: { $ref: '#/components/responses/Problem' }

  /worlds/{name}/chat/{id}:
    parameters: [$ref: '#/components/parameters/name', $ref: '#/components/parameters/id']
    get:
      operationId: getChatLine
      summary: One line of chat
      x-role: visitor
      responses:
        '200': { $ref: '#/components/responses/ChatLine' }
        default: { $ref: '#/components/responses/Problem' }
    delete:
      operationId: deleteChatLine
      summary: Delete a line of chat
      x-role: owner
      parameters: [$ref: '#/components/parameters/ifMatch']
      responses:
        '204': { description: Deleted }
        '412': { $ref: '#/components/responses/Problem', description: It has changed since that ETag }
        default: { $ref: '#/components/responses/Problem' }

  /worlds/{name}/sweeps:
    parameters: [$ref: '#/components/parameters/name']
    post:
      operationId: sweep
      summary: Move upright capsules through the current maps. Logs and refines nothing
      x-role: visitor
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [sweeps]
              properties:
                sweeps: { type: array, maxItems: 10000, items: { $ref: '#/components/schemas/Sweep' } }
      responses:
        '200':
          description: One result for each sweep, in order
          content:
            application/json:
              schema:
                type: object
                required: [results]
                properties:
                  results: { type: array, items: { $ref: '#/components/schemas/SweepResult' } }
                  cpu_seconds: { type: number, description: What the sweeps themselves took }
        default: { $ref: '#/components/responses/Problem' }

  /worlds/{name}/contacts:
    parameters: [$ref: '#/components/parameters/name']
    get:
      operationId: listContacts
      summary: The contact log
      x-role: visitor
      parameters:
        - $ref: '#/components/parameters/limit'
        - $ref: '#/components/parameters/cursor'
        - { name: object, in: query, schema: { type: string } }
        - { name: ghost, in: query, schema: { type: boolean } }
        - { name: source, in: query, schema: { $ref: '#/components/schemas/Source' } }
        - { name: since, in: query, schema: { $ref: '#/components/schemas/Time' } }
        - { name: until, in: query, schema: { $ref: '#/components/schemas/Time' } }
        - { name: order, in: query, schema: { enum: [asc, desc], default: asc } }
        - { name: format, in: query, schema: { enum: [json, csv], default: json } }
        - { name: bom, in: query, description: Start CSV with the mark that Excel needs, schema: { type: boolean } }
      responses:
        '200':
          description: A page. As CSV with no `limit`, every row that matches
          headers:
            Next-Cursor: { description: The `next` of a page of CSV, schema: { type: string } }
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Page'
                properties:
                  items: { type: array, items: { $ref: '#/components/schemas/Contact' } }
            text/csv: {}
        default: { $ref: '#/components/responses/Problem' }

  /worlds/{name}/clusters:
    parameters: [$ref: '#/components/parameters/name']
    get:
      operationId: listClusters
      summary: Where contacts gather, largest first. Scouts, and bodies' real contacts, are left out
      x-role: visitor
      parameters: [$ref: '#/components/parameters/limit', $ref: '#/components/parameters/cursor']
      responses:
        '200':
          description: A page
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Page'
                properties:
                  items: { type: array, items: { $ref: '#/components/schemas/Cluster' } }
        default: { $ref: '#/components/responses/Problem' }

  /worlds/{name}/heat:
    parameters: [$ref: '#/components/parameters/name']
    get:
      operationId: getHeat
      summary: The newest 200,000 contacts, counted in cubes of side `cell`, less those that clusters leave out
      x-role: visitor
      parameters:
        - $ref: '#/components/parameters/limit'
        - $ref: '#/components/parameters/cursor'
        - { name: cell, in: query, schema: { type: number, minimum: 0.01, maximum: 100, default: 0.25 } }
      responses:
        '200':
          description: A page, fullest first
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Page'
                properties:
                  items: { type: array, items: { $ref: '#/components/schemas/HeatCell' } }
        default: { $ref: '#/components/responses/Problem' }

  /worlds/{name}/history:
    parameters: [$ref: '#/components/parameters/name']
    get:
      operationId: getHistory
      summary: Contacts, ghosts and pieces from the first event to now, in equal spans
      x-role: visitor
      parameters:
        - { name: buckets, in: query, schema: { type: integer, minimum: 1, maximum: 1000, default: 60 } }
      responses:
        '200':
          description: The spans, oldest first
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Page'
                properties:
                  items: { type: array, items: { $ref: '#/components/schemas/HistorySpan' } }
        default: { $ref: '#/components/responses/Problem' }

  /worlds/{name}/stats:
    parameters: [$ref: '#/components/parameters/name']
    get:
      operationId: getStats
      summary: How busy the world is
      x-role: visitor
      responses:
        '200':
          description: Counts and tick times
          content:
            application/json:
              schema: { $ref: '#/components/schemas/Stats' }
        default: { $ref: '#/components/responses/Problem' }

  /worlds/{name}/step:
    parameters: [$ref: '#/components/parameters/name']
    post:
      operationId: step
      summary: Advance a paused world as fast as it can go
      x-role: editor
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [ticks]
              properties:
                ticks: { type: integer, minimum: 0, maximum: 216000 }
      responses:
        '200':
          description: Done
          content:
            application/json:
              schema:
                type: object
                required: [tick]
                properties:
                  tick: { type: integer }
        '409': { $ref: '#/components/responses/Problem', description: The world is not paused }
        default: { $ref: '#/components/responses/Problem' }

  /healthz:
    servers: [url: /]
    get:
      operationId: health
      summary: Whether the server is up
      security: []
      responses:
        '200': { description: It is }

components:
  securitySchemes:
    token:
      type: http
      scheme: bearer
      description: The admin token, or an invite's

  parameters:
    name: { name: name, in: path, required: true, schema: { type: string } }
    id: { name: id, in: path, required: true, schema: { type: string } }
    limit: { name: limit, in: query, schema: { type: integer, minimum: 1, maximum: 10000, default: 1000 } }
    cursor: { name: cursor, in: query, description: The last page's `next`, schema: { type: string } }
    ifMatch: { name: If-Match, in: header, description: An ETag of the object or item, schema: { type: string } }

  responses:
    Problem:
      description: An RFC 9457 document whose `detail` names the cause and the mend
      content:
        application/problem+json:
          schema: { $ref: '#/components/schemas/Problem' }
    World:
      description: The world
      content:
        application/json:
          schema: { $ref: '#/components/schemas/World' }
    Asset:
      description: The asset
      content:
        application/json:
          schema: { $ref: '#/components/schemas/Asset' }
    Object:
      description: The object
      headers:
        ETag: { description: Its `version` in quotes, schema: { type: string } }
      content:
        application/json:
          schema: { $ref: '#/components/schemas/Object' }
    Note:
      description: The note
      headers:
        ETag: { description: Its `version` in quotes, schema: { type: string } }
      content:
        application/json:
          schema: { $ref: '#/components/schemas/Note' }
    Viewpoint:
      description: The viewpoint
      headers:
        ETag: { description: Its `version` in quotes, schema: { type: string } }
      content:
        application/json:
          schema: { $ref: '#/components/schemas/Viewpoint' }
    Tour:
      description: The tour
      headers:
        ETag: { description: Its `version` in quotes, schema: { type: string } }
      content:
        application/json:
          schema: { $ref: '#/components/schemas/Tour' }
    ChatLine:
      description: The line of chat
      headers:
        ETag: { description: Its `version` in quotes, schema: { type: string } }
      content:
        application/json:
          schema: { $ref: '#/components/schemas/ChatLine' }

  schemas:
    Vector: { type: array, items: { type: number }, minItems: 3, maxItems: 3 }
    Rotation: { type: array, items: { type: number }, minItems: 4, maxItems: 4, description: A quaternion }
    Time: { type: string, format: date-time }
    Role: { enum: [visitor, editor, owner] }
    Source: { enum: [avatar, scout, pedestrian, body, device] }
    Unit: { enum: [m, cm, mm, in, ft] }
    Up: { enum: ['y', 'z'] }

    Region:
      type: object
      required: [min, max]
      properties:
        min: { $ref: '#/components/schemas/Vector' }
        max: { $ref: '#/components/schemas/Vector' }

    Problem:
      type: object
      required: [type, title, status, detail]
      properties:
        type: { type: string }
        title: { type: string }
        status: { type: integer }
        detail: { type: string }

    Page:
      type: object
      required: [items, next]
      properties:
        next: { type: [string, 'null'], description: The cursor of the next page; null on the last }

    WorldFields:
      type: object
      properties:
        name: { type: string, pattern: '^[A-Za-z0-9_-]{1,64}$' }
        ground: { type: boolean, default: true, description: An endless floor at y = 0 }
        spawn: { $ref: '#/components/schemas/Vector', default: [0, 0, 0] }
        gravity: { $ref: '#/components/schemas/Vector', default: [0, -9.81, 0], description: Avatars feel its Y }
        paused: { type: boolean, default: false }
        perceptual: { type: boolean, default: true, description: Bodies that nobody watches get less effort }
        time_of_day: { type: number, minimum: 0, maximum: 24, default: 14, description: Hours; it sets the sun }
        refinement:
          type: object
          properties:
            trigger:
              enum: [instant, clustered, 'off']
              default: instant
              description: >
                `clustered` mends where the log holds a cluster of ghosts. `instant` also mends each ghost
                as it is logged, and the way ahead of each avatar. `off` only logs.
            scouts: { type: boolean, default: true, description: Simulated walkers try each model first }
            tolerance:
              { type: number, minimum: 0.001, maximum: 10, default: 0.05, description: A wider gap is a ghost }
            min_contacts:
              { type: integer, minimum: 1, maximum: 10000, default: 5, description: DBSCAN's least count }
            max_distance:
              { type: number, minimum: 0.001, maximum: 100, default: 0.5, description: DBSCAN's radius }

    World:
      $ref: '#/components/schemas/WorldFields'
      required: [id, name, ground, spawn, gravity, paused, perceptual, time_of_day, refinement, avatars, role]
      properties:
        id: { type: string, description: The same as its name }
        avatars: { type: integer }
        role: { $ref: '#/components/schemas/Role', description: The caller's }

    Invite:
      type: object
      required: [id, role, created, label, expires]
      properties:
        id: { type: string }
        role: { $ref: '#/components/schemas/Role' }
        created: { $ref: '#/components/schemas/Time' }
        label: { type: string }
        expires: { type: [string, 'null'], format: date-time }

    Person:
      type: object
      required: [id, name, role, position]
      properties:
        id: { type: string, description: Their avatar's }
        name: { type: string }
        role: { $ref: '#/components/schemas/Role' }
        position: { $ref: '#/components/schemas/Vector' }
        invite: { type: string, description: The id of the invite that they came with; shown to owners }

    Stamp:
      type: object
      required: [id, version, time, who, author]
      properties:
        id: { type: string }
        version: { type: integer, description: Rises with each edit }
        time: { $ref: '#/components/schemas/Time', description: When it was made }
        who: { type: [string, 'null'], description: The avatar whose socket made it; null over HTTP }
        author: { type: string, description: That avatar's name; API over HTTP }

    NoteFields:
      type: object
      properties:
        text: { type: string, minLength: 1, maxLength: 2000 }
        position: { $ref: '#/components/schemas/Vector' }
        resolved: { type: boolean }

    Note:
      allOf: [$ref: '#/components/schemas/Stamp', $ref: '#/components/schemas/NoteFields']
      required: [text, position]

    ViewpointFields:
      type: object
      properties:
        name: { type: string, minLength: 1, maxLength: 100 }
        position: { $ref: '#/components/schemas/Vector', description: Of the eye }
        yaw: { type: number, description: Radians about +Y; 0 faces -Z }
        pitch: { type: number, minimum: -1.6, maximum: 1.6, description: Radians above level }

    Viewpoint:
      allOf: [$ref: '#/components/schemas/Stamp', $ref: '#/components/schemas/ViewpointFields']
      required: [name, position, yaw, pitch]

    TourFields:
      type: object
      properties:
        name: { type: string, minLength: 1, maxLength: 100 }
        stops:
          type: array
          maxItems: 200
          items: { type: string }
          description: Viewpoints' ids. Skip those that have since been deleted
        seconds: { type: number, minimum: 0, maximum: 3600, description: How long to linger at each }

    Tour:
      allOf: [$ref: '#/components/schemas/Stamp', $ref: '#/components/schemas/TourFields']
      required: [name, stops]

    ChatLineFields:
      type: object
      properties:
        text: { type: string, minLength: 1, maxLength: 2000 }

    ChatLine:
      allOf: [$ref: '#/components/schemas/Stamp', $ref: '#/components/schemas/ChatLineFields']
      required: [text]

    Asset:
      type: object
      required: [id, name, triangles, bounds, warnings]
      properties:
        id: { type: string }
        name: { type: string }
        triangles: { type: integer }
        bounds: { $ref: '#/components/schemas/Region' }
        warnings: { type: array, items: { type: string } }
        suggest:
          type: object
          description: Present if the size or axis looks wrong; upload again with these
          properties:
            unit: { $ref: '#/components/schemas/Unit' }
            up: { $ref: '#/components/schemas/Up' }

    Shape:
      type: object
      description: Centred on the object's position
      minProperties: 1
      maxProperties: 1
      properties:
        box: { $ref: '#/components/schemas/Vector', description: Full sizes }
        sphere: { type: number, description: Radius }
        capsule:
          { type: array, items: { type: number }, minItems: 2, maxItems: 2, description: Radius and full height }

    Appearance:
      type: [object, 'null']
      description: An edit merges into it; null clears a member or the whole
      properties:
        color: { type: [string, 'null'], pattern: '^#[0-9a-fA-F]{6}$' }
        roughness: { type: [number, 'null'], minimum: 0, maximum: 1 }
        opacity: { type: [number, 'null'], minimum: 0, maximum: 1 }
        shader: { type: [string, 'null'], maxLength: 16384, description: GLSL that browsers compile }

    Pose:
      type: object
      properties:
        position: { $ref: '#/components/schemas/Vector' }
        rotation: { $ref: '#/components/schemas/Rotation' }

    Joint:
      type: [object, 'null']
      description: A new one needs `type`. An edit merges into it; null clears it, or a member that allows null
      properties:
        type: { enum: [hinge, slider] }
        anchor: { $ref: '#/components/schemas/Vector', default: [0, 0, 0], description: In the object's own frame }
        axis: { $ref: '#/components/schemas/Vector', default: [0, 1, 0], description: In the object's own frame }
        to: { type: [string, 'null'], description: The id of an object that exists; else the world }
        limits:
          type: [array, 'null']
          items: { type: number }
          minItems: 2
          maxItems: 2
          description: Low and high, in radians (within ±π) or metres
        damping: { type: number, minimum: 0, maximum: 1, default: 0, description: The share of speed lost a second }
        target: { type: [number, 'null'], description: A motor drives it here }
        speed: { type: number, minimum: 0, maximum: 1000, default: 1, description: The motor's }
        force: { type: number, minimum: 0, default: 100000, description: The motor's greatest force or torque }
        rest: { $ref: '#/components/schemas/Pose', description: Where the object is when the joint reads 0 }
        to_rest: { $ref: '#/components/schemas/Pose', description: Where `to` is then }

    ObjectFields:
      type: object
      properties:
        asset: { type: string }
        shape: { $ref: '#/components/schemas/Shape' }
        name: { type: string }
        position: { $ref: '#/components/schemas/Vector', default: [0, 0, 0] }
        rotation: { $ref: '#/components/schemas/Rotation', default: [0, 0, 0, 1] }
        scale: { $ref: '#/components/schemas/Vector', default: [1, 1, 1], description: Negative mirrors }
        collider:
          enum: [learned, box, exact, none, opening]
          default: learned
          description: >
            `exact` is the triangles. `opening` cuts its bounding box out of the static objects that it
            overlaps, and its own triangles stay solid.
        appearance: { $ref: '#/components/schemas/Appearance' }
        script:
          type: [string, 'null']
          maxLength: 65536
          description: JavaScript. Giving it restarts the script; null or an empty string removes it
        body:
          enum: [static, kinematic, dynamic]
          default: static
          description: Only a dynamic object takes the fields from `mass` to `joint`
        mass: { type: [number, 'null'], minimum: 0.000001, description: From the volume if absent or null }
        friction: { type: number, minimum: 0, maximum: 100, default: 0.6 }
        restitution: { type: number, minimum: 0, maximum: 1, default: 0 }
        velocity: { $ref: '#/components/schemas/Vector', default: [0, 0, 0] }
        spin: { $ref: '#/components/schemas/Vector', default: [0, 0, 0], description: Radians a second }
        sleep: { type: boolean, default: true, description: Whether it may sleep }
        joint: { $ref: '#/components/schemas/Joint' }

    NewObject:
      $ref: '#/components/schemas/ObjectFields'
      oneOf: [required: [asset], required: [shape]]

    Object:
      $ref: '#/components/schemas/NewObject'
      required: [id, name, position, rotation, scale, collider, body, version, local_bounds]
      properties:
        id: { type: string }
        version: { type: integer, description: Rises with each edit but not with motion }
        local_bounds: { $ref: '#/components/schemas/Region', description: In its own unscaled frame }
        asleep: { type: boolean, description: Of a dynamic object }
        body_error: { type: string, description: Why it is no longer simulated }
        script_error: { type: string, description: Why its script has stopped }

    ConsoleLine:
      type: object
      required: [level, text, time]
      properties:
        level: { type: string }
        text: { type: string }
        time: { $ref: '#/components/schemas/Time' }

    ScriptReport:
      type: object
      required: [state, error, console]
      properties:
        state: { description: What it has stored; null if nothing }
        error: { type: [string, 'null'] }
        console: { type: array, maxItems: 100, items: { $ref: '#/components/schemas/ConsoleLine' } }

    Map:
      type: object
      required: [object, version, boxes, triangles, state, progress, bytes]
      properties:
        object: { type: string }
        asset: { type: string, description: Absent for a shape }
        version: { type: integer }
        boxes: { type: integer, description: Pieces that are boxes; some are cut by a slab }
        triangles: { type: integer, description: Pieces that are the model's own triangles }
        state: { enum: [scouting, refining, settled] }
        progress: { type: number, minimum: 0, maximum: 1, description: Of the scouts }
        bytes: { type: integer, description: The memory that the map takes }

    Sweep:
      type: object
      required: [from, to]
      properties:
        from: { $ref: '#/components/schemas/Vector', description: The capsule's lowest point }
        to: { $ref: '#/components/schemas/Vector' }
        radius: { type: number, default: 0.25 }
        height: { type: number, default: 1.8, description: Full height; at least twice the radius }

    SweepResult:
      type: object
      required: [hit, distance]
      properties:
        hit: { type: boolean }
        distance: { type: number, description: How far it gets; 0 if it starts blocked }
        normal: { $ref: '#/components/schemas/Vector' }
        object: { type: string, description: Absent for the ground }

    Contact:
      type: object
      required: [id, time, source, who, name, object, object_name, position, local, normal, gap, ghost, map_version]
      properties:
        id: { type: string }
        time: { $ref: '#/components/schemas/Time' }
        source: { $ref: '#/components/schemas/Source' }
        who: { type: string, description: The id of the avatar or the body }
        name: { type: string, description: Its name }
        object: { type: string }
        object_name: { type: string }
        position: { $ref: '#/components/schemas/Vector', description: The point touched }
        local: { $ref: '#/components/schemas/Vector', description: The same in the object's unscaled frame }
        normal: { $ref: '#/components/schemas/Vector' }
        gap: { type: number, description: From the avatar to the real triangles }
        ghost: { type: boolean, description: Whether the gap is over the tolerance }
        map_version: { type: integer }

    Cluster:
      type: object
      required: [id, object, object_name, centre, radius, contacts, ghost, state]
      properties:
        id: { type: string }
        object: { type: string }
        object_name: { type: string }
        centre: { $ref: '#/components/schemas/Vector' }
        radius: { type: number }
        contacts: { type: integer }
        ghost: { type: boolean }
        state:
          enum: [open, mended, hot_spot]
          description: Ghosts are `open` or `mended`; a cluster of real contacts is a `hot_spot`

    HeatCell:
      type: object
      required: [object, position, normal, contacts, ghosts]
      properties:
        object: { type: string }
        position: { $ref: '#/components/schemas/Vector' }
        normal: { $ref: '#/components/schemas/Vector' }
        contacts: { type: integer }
        ghosts: { type: integer }

    HistorySpan:
      type: object
      required: [time, contacts, ghosts, scout_ghosts, pieces]
      properties:
        time: { $ref: '#/components/schemas/Time' }
        contacts: { type: integer, description: All but the scouts' }
        ghosts: { type: integer, description: All but the scouts' }
        scout_ghosts: { type: integer }
        pieces: { type: integer, description: In all of the world's learned maps }

    Stats:
      type: object
      required: [tick, avatars, bodies, bodies_awake, pedestrians, late_ticks, tick_ms]
      properties:
        tick: { type: integer }
        avatars: { type: integer }
        bodies: { type: integer }
        bodies_awake: { type: integer }
        pedestrians: { type: integer }
        late_ticks: { type: integer }
        tick_ms:
          type: object
          required: [p50, p99, max]
          properties:
            p50: { type: number }
            p99: { type: number }
            max: { type: number }
