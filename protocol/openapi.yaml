openapi: 3.1.0
info:
  title: Footfall REST API
  version: '1'
  license: { name: GPL-3.0-or-later, identifier: GPL-3.0-or-later }
  description: >
    Worlds, models, objects, people, notes, the contact log, crowds, exercises, soft tissue and patients. Units are
    metres, seconds, kilograms and newtons; Y is up and the axes are right-handed, as in glTF. An edit is answered
    after it is committed. `x-role` is the least role that may call an operation: visitor, editor, owner or admin.
    The WebSocket is described in asyncapi.yaml.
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
        - name: tetrahedra
          in: query
          description: About how many to fill a patient with
          schema: { type: integer, minimum: 1000, maximum: 4000000, default: 250000 }
      requestBody:
        required: true
        description: The file's bytes, or a ZIP of it with its side files. A ZIP with patient.json is a patient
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
        - $ref: '#/components/parameters/order'
        - { name: format, in: query, schema: { enum: [json, csv], default: json } }
        - $ref: '#/components/parameters/bom'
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

  /worlds/{name}/crowds:
    parameters: [$ref: '#/components/parameters/name']
    get:
      operationId: listCrowds
      summary: Crowds, oldest first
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
                  items: { type: array, items: { $ref: '#/components/schemas/Crowd' } }
        default: { $ref: '#/components/responses/Problem' }
    post:
      operationId: createCrowd
      summary: Send a crowd from one region to another. Answered once its way has been found
      x-role: editor
      requestBody:
        required: true
        content:
          application/json:
            schema: { $ref: '#/components/schemas/CrowdFields', required: [from, to] }
      responses:
        '201': { $ref: '#/components/responses/Crowd' }
        '422': { $ref: '#/components/responses/Problem', description: 'No floor, no way or no room' }
        default: { $ref: '#/components/responses/Problem' }

  /worlds/{name}/crowds/{id}:
    parameters: [$ref: '#/components/parameters/name', $ref: '#/components/parameters/id']
    get:
      operationId: getCrowd
      summary: A crowd, and how far it has got
      x-role: visitor
      responses:
        '200': { $ref: '#/components/responses/Crowd' }
        default: { $ref: '#/components/responses/Problem' }
    delete:
      operationId: deleteCrowd
      summary: Remove a crowd and its trajectories
      x-role: editor
      responses:
        '204': { description: Deleted }
        default: { $ref: '#/components/responses/Problem' }

  /worlds/{name}/crowds/{id}/trajectories:
    parameters: [$ref: '#/components/parameters/name', $ref: '#/components/parameters/id']
    get:
      operationId: getTrajectories
      summary: Where each pedestrian was, ten times a second, as PedPy reads it
      x-role: visitor
      responses:
        '200':
          description: Two lines of comment, then rows of `id frame x y z`. Their x, y and z are the world's x, -z and y
          content:
            text/plain: {}
        default: { $ref: '#/components/responses/Problem' }

  /worlds/{name}/crowds/{id}/emptying:
    parameters: [$ref: '#/components/parameters/name', $ref: '#/components/parameters/id']
    get:
      operationId: getEmptying
      summary: How many were walking and had arrived, each second
      x-role: visitor
      responses:
        '200':
          description: One page, thinned to 1,000 items, and the present
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Page'
                properties:
                  items: { type: array, items: { $ref: '#/components/schemas/EmptyingPoint' } }
        default: { $ref: '#/components/responses/Problem' }

  /worlds/{name}/density:
    parameters: [$ref: '#/components/parameters/name']
    get:
      operationId: getDensity
      summary: People a square metre in squares of side `cell`, from the trajectories
      x-role: visitor
      parameters:
        - $ref: '#/components/parameters/crowd'
        - $ref: '#/components/parameters/during'
        - $ref: '#/components/parameters/seconds'
        - { name: cell, in: query, schema: { type: number, minimum: 0.1, maximum: 100, default: 1 } }
      responses:
        '200':
          description: The squares that anyone entered, each storey apart
          content:
            application/json:
              schema: { $ref: '#/components/schemas/Density' }
        default: { $ref: '#/components/responses/Problem' }

  /worlds/{name}/flow:
    parameters: [$ref: '#/components/parameters/name']
    get:
      operationId: getFlow
      summary: People who crossed a line, from the trajectories
      x-role: visitor
      parameters:
        - $ref: '#/components/parameters/crowd'
        - $ref: '#/components/parameters/during'
        - $ref: '#/components/parameters/seconds'
        - { name: from, in: query, required: true, description: 'One end, as x,y,z', schema: { type: string } }
        - { name: to, in: query, required: true, description: The other, schema: { type: string } }
      responses:
        '200':
          description: Each is counted once, at their first crossing
          content:
            application/json:
              schema: { $ref: '#/components/schemas/Flow' }
        default: { $ref: '#/components/responses/Problem' }

  /worlds/{name}/walks:
    parameters: [$ref: '#/components/parameters/name']
    get:
      operationId: listClips
      summary: Uploaded BVH clips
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
                  items: { type: array, items: { $ref: '#/components/schemas/Clip' } }
        default: { $ref: '#/components/responses/Problem' }
    post:
      operationId: uploadClip
      summary: Keep a BVH clip. A walk then drives every figure
      x-role: editor
      parameters:
        - { name: name, in: query, schema: { type: string, default: walk.bvh } }
        - name: active
          in: query
          description: False only keeps it; true refuses a clip that is no walk
          schema: { type: boolean }
      requestBody:
        required: true
        content:
          application/octet-stream: {}
      responses:
        '201': { $ref: '#/components/responses/Clip' }
        default: { $ref: '#/components/responses/Problem' }

  /worlds/{name}/walks/{id}:
    parameters: [$ref: '#/components/parameters/name', $ref: '#/components/parameters/id']
    get:
      operationId: getClip
      summary: One clip
      x-role: visitor
      responses:
        '200': { $ref: '#/components/responses/Clip' }
        default: { $ref: '#/components/responses/Problem' }
    patch:
      operationId: changeClip
      summary: Choose the walk that drives the figures. With none active, they use the built-in one
      x-role: editor
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              properties:
                active: { type: boolean }
      responses:
        '200': { $ref: '#/components/responses/Clip' }
        default: { $ref: '#/components/responses/Problem' }
    delete:
      operationId: deleteClip
      summary: Delete a clip
      x-role: editor
      responses:
        '204': { description: Deleted }
        default: { $ref: '#/components/responses/Problem' }

  /worlds/{name}/walks/{id}/cycle:
    parameters: [$ref: '#/components/parameters/name', $ref: '#/components/parameters/id']
    get:
      operationId: getCycle
      summary: The walk as a loop of two steps on the spot, facing -Z, in metres with Y up
      x-role: visitor
      responses:
        '200':
          description: The loop
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Motion'
                required: [stride]
                properties:
                  stride: { type: number, description: The length of its two steps }
        '404': { $ref: '#/components/responses/Problem', description: The clip is no walk }
        default: { $ref: '#/components/responses/Problem' }

  /worlds/{name}/walks/{id}/frames:
    parameters: [$ref: '#/components/parameters/name', $ref: '#/components/parameters/id']
    get:
      operationId: getFrames
      summary: The frames as captured, in the file's units and axes
      x-role: visitor
      parameters:
        - { name: first, in: query, schema: { type: integer, minimum: 0, default: 0 } }
        - { name: count, in: query, schema: { type: integer, minimum: 0, maximum: 1000, default: 120 } }
      responses:
        '200':
          description: As many as `count`, or fewer of a large skeleton
          content:
            application/json:
              schema: { $ref: '#/components/schemas/Motion' }
        default: { $ref: '#/components/responses/Problem' }

  /worlds/{name}/exercise-examples:
    parameters: [$ref: '#/components/parameters/name']
    get:
      operationId: listExamples
      summary: The built-in exercises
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
                  items: { type: array, items: { $ref: '#/components/schemas/Example' } }
        default: { $ref: '#/components/responses/Problem' }

  /worlds/{name}/exercise-examples/{id}:
    parameters: [$ref: '#/components/parameters/name', $ref: '#/components/parameters/id']
    get:
      operationId: getExample
      summary: The exercise that an example would make, with an empty `id` and nothing hidden
      x-role: visitor
      parameters:
        - { name: level, in: query, schema: { $ref: '#/components/schemas/Level', default: 1 } }
      responses:
        '200': { $ref: '#/components/responses/Exercise' }
        default: { $ref: '#/components/responses/Problem' }

  /worlds/{name}/exercises:
    parameters: [$ref: '#/components/parameters/name']
    get:
      operationId: listExercises
      summary: Exercises, oldest first
      x-role: visitor
      parameters: [$ref: '#/components/parameters/limit', $ref: '#/components/parameters/cursor']
      responses:
        '200':
          description: A page; a shorter one if the paths are long
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Page'
                properties:
                  items: { type: array, items: { $ref: '#/components/schemas/Exercise' } }
        default: { $ref: '#/components/responses/Problem' }
    post:
      operationId: createExercise
      summary: Make an exercise
      x-role: editor
      requestBody:
        required: true
        content:
          application/json:
            schema: { $ref: '#/components/schemas/NewExercise' }
      responses:
        '201': { $ref: '#/components/responses/Exercise' }
        default: { $ref: '#/components/responses/Problem' }

  /worlds/{name}/exercises/{id}:
    parameters: [$ref: '#/components/parameters/name', $ref: '#/components/parameters/id']
    get:
      operationId: getExercise
      summary: One exercise
      x-role: visitor
      responses:
        '200': { $ref: '#/components/responses/Exercise' }
        default: { $ref: '#/components/responses/Problem' }
    patch:
      operationId: changeExercise
      summary: Change what does not alter stored scores. `colour` and `sound` are for a sweep
      x-role: editor
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              properties:
                name: { type: string, minLength: 1, maxLength: 100 }
                aids: { $ref: '#/components/schemas/Aids' }
                colour: { type: boolean }
                sound: { $ref: '#/components/schemas/Sound' }
      responses:
        '200': { $ref: '#/components/responses/Exercise' }
        default: { $ref: '#/components/responses/Problem' }
    delete:
      operationId: deleteExercise
      summary: Delete an exercise. Its attempts go too, so with any this needs an owner
      x-role: editor
      responses:
        '204': { description: Deleted }
        default: { $ref: '#/components/responses/Problem' }

  /worlds/{name}/exercises/{id}/attempts:
    parameters: [$ref: '#/components/parameters/name', $ref: '#/components/parameters/id']
    get:
      operationId: listExerciseAttempts
      summary: The caller's attempts at this exercise, or for an owner everyone's
      x-role: visitor
      parameters:
        - $ref: '#/components/parameters/limit'
        - $ref: '#/components/parameters/cursor'
        - $ref: '#/components/parameters/trainee'
        - $ref: '#/components/parameters/person'
        - $ref: '#/components/parameters/order'
        - $ref: '#/components/parameters/attemptFormat'
        - $ref: '#/components/parameters/bom'
      responses:
        '200': { $ref: '#/components/responses/Attempts' }
        default: { $ref: '#/components/responses/Problem' }
    post:
      operationId: recordAttempt
      summary: Score and store a recorded attempt
      x-role: visitor
      parameters: [$ref: '#/components/parameters/trainee']
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [samples]
              properties:
                samples: { type: array, minItems: 1, maxItems: 500000, items: { $ref: '#/components/schemas/Sample' } }
                name: { type: string, minLength: 1, maxLength: 64, description: Else the avatar's or the invite's }
      responses:
        '201': { $ref: '#/components/responses/Attempt' }
        default: { $ref: '#/components/responses/Problem' }

  /worlds/{name}/exercises/{id}/attempts/{attempt}:
    parameters:
      - $ref: '#/components/parameters/name'
      - $ref: '#/components/parameters/id'
      - { name: attempt, in: path, required: true, schema: { type: string } }
    get:
      operationId: getExerciseAttempt
      summary: One attempt at this exercise
      x-role: visitor
      parameters: [$ref: '#/components/parameters/trainee']
      responses:
        '200': { $ref: '#/components/responses/Attempt' }
        default: { $ref: '#/components/responses/Problem' }

  /worlds/{name}/exercises/{id}/start:
    parameters: [$ref: '#/components/parameters/name', $ref: '#/components/parameters/id']
    post:
      operationId: startAttempts
      summary: Start live attempts, which take their people's poses, and stop their earlier ones
      x-role: visitor
      parameters: [$ref: '#/components/parameters/trainee']
      requestBody:
        required: true
        content:
          application/json:
            schema: { $ref: '#/components/schemas/Trainees' }
      responses:
        '201':
          description: One page of the new attempts
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Page'
                properties:
                  items: { type: array, items: { $ref: '#/components/schemas/Attempt' } }
        '409': { $ref: '#/components/responses/Problem', description: Someone named has no avatar here }
        default: { $ref: '#/components/responses/Problem' }

  /worlds/{name}/exercises/{id}/stop:
    parameters: [$ref: '#/components/parameters/name', $ref: '#/components/parameters/id']
    post:
      operationId: stopAttempts
      summary: End live attempts at this exercise
      x-role: visitor
      parameters: [$ref: '#/components/parameters/trainee']
      requestBody:
        required: true
        content:
          application/json:
            schema: { $ref: '#/components/schemas/Trainees' }
      responses:
        '200':
          description: One page of those that ended, once they are stored
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Page'
                properties:
                  items: { type: array, items: { $ref: '#/components/schemas/Attempt' } }
        default: { $ref: '#/components/responses/Problem' }

  /worlds/{name}/sound-fits:
    parameters: [$ref: '#/components/parameters/name']
    post:
      operationId: fitSound
      summary: Fit a sweep's sound model to measurements of a detector. Stores nothing
      x-role: editor
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [measurements]
              properties:
                measurements:
                  type: array
                  maxItems: 10000
                  items: { $ref: '#/components/schemas/Measurement' }
                  description: At least 5 of each kind that is given
      responses:
        '200':
          description: The fit
          content:
            application/json:
              schema: { $ref: '#/components/schemas/SoundFit' }
        default: { $ref: '#/components/responses/Problem' }

  /worlds/{name}/attempts:
    parameters: [$ref: '#/components/parameters/name']
    get:
      operationId: listAttempts
      summary: The caller's attempts, or for an owner everyone's
      x-role: visitor
      parameters:
        - $ref: '#/components/parameters/limit'
        - $ref: '#/components/parameters/cursor'
        - $ref: '#/components/parameters/trainee'
        - $ref: '#/components/parameters/person'
        - $ref: '#/components/parameters/order'
        - $ref: '#/components/parameters/attemptFormat'
        - $ref: '#/components/parameters/bom'
        - { name: exercise, in: query, schema: { type: string } }
      responses:
        '200': { $ref: '#/components/responses/Attempts' }
        default: { $ref: '#/components/responses/Problem' }

  /worlds/{name}/attempts/{id}:
    parameters: [$ref: '#/components/parameters/name', $ref: '#/components/parameters/id']
    get:
      operationId: getAttempt
      summary: One attempt. Here and below, someone else's is a 404 to all but owners
      x-role: visitor
      parameters: [$ref: '#/components/parameters/trainee']
      responses:
        '200': { $ref: '#/components/responses/Attempt' }
        default: { $ref: '#/components/responses/Problem' }
    delete:
      operationId: deleteAttempt
      summary: Erase an attempt and its samples
      x-role: owner
      responses:
        '204': { description: Deleted }
        default: { $ref: '#/components/responses/Problem' }

  /worlds/{name}/attempts/{id}/replay:
    parameters: [$ref: '#/components/parameters/name', $ref: '#/components/parameters/id']
    get:
      operationId: getReplay
      summary: What is needed to show an attempt again
      x-role: visitor
      parameters:
        - $ref: '#/components/parameters/trainee'
        - name: rate
          in: query
          description: Samples a second; fewer if the attempt is long
          schema: { type: number, minimum: 1, maximum: 1000, default: 30 }
      responses:
        '200':
          description: The replay
          content:
            application/json:
              schema: { $ref: '#/components/schemas/Replay' }
        default: { $ref: '#/components/responses/Problem' }

  /worlds/{name}/attempts/{id}/samples:
    parameters: [$ref: '#/components/parameters/name', $ref: '#/components/parameters/id']
    get:
      operationId: listSamples
      summary: Every sample exactly, with all nine columns
      x-role: visitor
      parameters:
        - $ref: '#/components/parameters/limit'
        - $ref: '#/components/parameters/cursor'
        - $ref: '#/components/parameters/trainee'
      responses:
        '200':
          description: A page
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Page'
                properties:
                  items: { type: array, items: { $ref: '#/components/schemas/Sample' } }
        default: { $ref: '#/components/responses/Problem' }

  /worlds/{name}/attempts/{id}/rescore:
    parameters: [$ref: '#/components/parameters/name', $ref: '#/components/parameters/id']
    post:
      operationId: rescoreAttempt
      summary: Score the stored samples again
      x-role: visitor
      parameters: [$ref: '#/components/parameters/trainee']
      responses:
        '200':
          description: The attempt
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Attempt'
                required: [same]
                properties:
                  same: { type: boolean, description: Whether its score is as it was }
        '409': { $ref: '#/components/responses/Problem', description: It is still under way }
        default: { $ref: '#/components/responses/Problem' }

  /worlds/{name}/trainees:
    parameters: [$ref: '#/components/parameters/name']
    get:
      operationId: listTrainees
      summary: The caller, or for an owner all who have results or are present
      x-role: visitor
      parameters:
        - $ref: '#/components/parameters/limit'
        - $ref: '#/components/parameters/cursor'
        - $ref: '#/components/parameters/trainee'
      responses:
        '200':
          description: A page
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Page'
                properties:
                  items: { type: array, items: { $ref: '#/components/schemas/Trainee' } }
        default: { $ref: '#/components/responses/Problem' }

  /worlds/{name}/trainees/{id}:
    parameters: [$ref: '#/components/parameters/name', $ref: '#/components/parameters/id']
    get:
      operationId: getTrainee
      summary: A person's progress. The id may be `me`; anyone else's needs an owner
      x-role: visitor
      parameters: [$ref: '#/components/parameters/trainee']
      responses:
        '200':
          description: The person
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Trainee'
                required: [progress]
                properties:
                  progress: { type: array, items: { $ref: '#/components/schemas/ExerciseProgress' } }
        default: { $ref: '#/components/responses/Problem' }
    delete:
      operationId: deleteTrainee
      summary: Erase a person's attempts and samples, and their name in the contact log
      x-role: owner
      parameters: [$ref: '#/components/parameters/trainee']
      responses:
        '204': { description: Deleted }
        default: { $ref: '#/components/responses/Problem' }

  /worlds/{name}/objects/{id}/surface:
    parameters: [$ref: '#/components/parameters/name', $ref: '#/components/parameters/id']
    get:
      operationId: getSurface
      summary: The present surface of a soft object or a patient
      x-role: visitor
      parameters:
        - name: tissue
          in: query
          description: One of a patient's tissues. Otherwise JSON has the skin, and a GLB has them all
          schema: { type: string }
        - { name: format, in: query, schema: { enum: [json, glb], default: json } }
      responses:
        '200':
          description: Its triangles in world axes, or a GLB
          content:
            application/json:
              schema: { $ref: '#/components/schemas/Surface' }
            model/gltf-binary: {}
        '422': { $ref: '#/components/responses/Problem', description: The object is neither }
        default: { $ref: '#/components/responses/Problem' }

  /worlds/{name}/objects/{id}/tissue:
    parameters: [$ref: '#/components/parameters/name', $ref: '#/components/parameters/id']
    get:
      operationId: getTissue
      summary: How a soft object's simulation stands
      x-role: visitor
      responses:
        '200': { $ref: '#/components/responses/Tissue' }
        '409': { $ref: '#/components/responses/Problem', description: The object is not soft }
        default: { $ref: '#/components/responses/Problem' }

  /worlds/{name}/objects/{id}/tissue/layout:
    parameters: [$ref: '#/components/parameters/name', $ref: '#/components/parameters/id']
    get:
      operationId: getTissueLayout
      summary: What is needed to decode the stream's `tissue` messages
      x-role: visitor
      responses:
        '200':
          description: The layout
          content:
            application/json:
              schema: { $ref: '#/components/schemas/TissueLayout' }
        '409': { $ref: '#/components/responses/Problem', description: The object is not soft }
        default: { $ref: '#/components/responses/Problem' }

  /worlds/{name}/objects/{id}/tissue/reset:
    parameters: [$ref: '#/components/parameters/name', $ref: '#/components/parameters/id']
    post:
      operationId: resetTissue
      summary: Put a soft object back to rest
      x-role: editor
      responses:
        '200': { $ref: '#/components/responses/Tissue' }
        '409': { $ref: '#/components/responses/Problem', description: The object is not soft }
        default: { $ref: '#/components/responses/Problem' }

  /worlds/{name}/objects/{id}/vertices:
    parameters: [$ref: '#/components/parameters/name', $ref: '#/components/parameters/id']
    get:
      operationId: getVertices
      summary: The vertices of all of a patient's tissues, as posed or relaxed
      x-role: visitor
      responses:
        '200':
          description: Little-endian float32 x, y and z in the asset's axes, in the order of its `patient.tissues`
          content:
            application/octet-stream: {}
        '422': { $ref: '#/components/responses/Problem', description: The object is no patient }
        default: { $ref: '#/components/responses/Problem' }

  /worlds/{name}/assets/{id}/rig:
    parameters: [$ref: '#/components/parameters/name', $ref: '#/components/parameters/id']
    get:
      operationId: getRig
      summary: A patient's tissues with their bones and weights. It never changes
      x-role: visitor
      responses:
        '200':
          description: A skinned GLB
          content:
            model/gltf-binary: {}
        '422': { $ref: '#/components/responses/Problem', description: The asset is no patient }
        default: { $ref: '#/components/responses/Problem' }

  /worlds/{name}/poses:
    parameters: [$ref: '#/components/parameters/name']
    get:
      operationId: listPoses
      summary: Saved poses of patients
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
                  items: { type: array, items: { $ref: '#/components/schemas/SavedPose' } }
        default: { $ref: '#/components/responses/Problem' }
    post:
      operationId: createPose
      summary: Save a pose
      x-role: editor
      requestBody:
        required: true
        content:
          application/json:
            schema: { $ref: '#/components/schemas/SavedPoseFields', required: [name, pose] }
      responses:
        '201': { $ref: '#/components/responses/SavedPose' }
        default: { $ref: '#/components/responses/Problem' }

  /worlds/{name}/poses/{id}:
    parameters: [$ref: '#/components/parameters/name', $ref: '#/components/parameters/id']
    get:
      operationId: getPose
      summary: One saved pose
      x-role: visitor
      responses:
        '200': { $ref: '#/components/responses/SavedPose' }
        default: { $ref: '#/components/responses/Problem' }
    patch:
      operationId: changePose
      summary: Change the fields given
      x-role: editor
      parameters: [$ref: '#/components/parameters/ifMatch']
      requestBody:
        required: true
        content:
          application/json:
            schema: { $ref: '#/components/schemas/SavedPoseFields' }
      responses:
        '200': { $ref: '#/components/responses/SavedPose' }
        '412': { $ref: '#/components/responses/Problem', description: It has changed since that ETag }
        default: { $ref: '#/components/responses/Problem' }
    delete:
      operationId: deletePose
      summary: Delete a saved pose
      x-role: editor
      parameters: [$ref: '#/components/parameters/ifMatch']
      responses:
        '204': { description: Deleted }
        '412': { $ref: '#/components/responses/Problem', description: It has changed since that ETag }
        default: { $ref: '#/components/responses/Problem' }

  /node:
    get:
      operationId: getNode
      summary: This server as a node of a cluster
      x-role: admin
      responses:
        '200': { $ref: '#/components/responses/Node' }
        default: { $ref: '#/components/responses/Problem' }
    patch:
      operationId: changeNode
      summary: Start or stop draining. Answered once the node has let go of every world
      x-role: admin
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [draining]
              properties:
                draining: { type: boolean }
      responses:
        '200': { $ref: '#/components/responses/Node' }
        '409': { $ref: '#/components/responses/Problem', description: The server is in no cluster }
        default: { $ref: '#/components/responses/Problem' }

  /healthz:
    servers: [url: /]
    get:
      operationId: health
      summary: Whether a proxy should send requests here
      security: []
      responses:
        '200': { $ref: '#/components/responses/Health', description: It is `ok` or `degraded` }
        '503': { $ref: '#/components/responses/Health', description: It is `draining` or `disconnected` }

  /metrics:
    servers: [url: /]
    get:
      operationId: metrics
      summary: The server's counters and gauges. They name no world or person
      security: []
      responses:
        '200':
          description: Prometheus's text format
          content:
            text/plain: {}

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
    order: { name: order, in: query, schema: { enum: [asc, desc], default: asc } }
    bom: { name: bom, in: query, description: Start CSV with the mark that Excel needs, schema: { type: boolean } }
    crowd: { name: crowd, in: query, description: This crowd alone, schema: { type: string } }
    during: { name: during, in: query, description: All crowds while this one walked, schema: { type: string } }
    seconds: { name: seconds, in: query, description: Only the last so many, schema: { type: number, minimum: 0.1 } }
    person: { name: person, in: query, description: A person's id or `me`, schema: { type: string } }
    attemptFormat: { name: format, in: query, schema: { enum: [json, csv, xapi], default: json } }
    trainee:
      name: trainee
      in: query
      description: Who is asking. Without it, a socket is its avatar's person and an HTTP call is its invite
      schema: { $ref: '#/components/schemas/TraineeKey' }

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
    SavedPose:
      description: The saved pose
      headers:
        ETag: { description: Its `version` in quotes, schema: { type: string } }
      content:
        application/json:
          schema: { $ref: '#/components/schemas/SavedPose' }
    Crowd:
      description: The crowd
      content:
        application/json:
          schema: { $ref: '#/components/schemas/Crowd' }
    Clip:
      description: The clip
      content:
        application/json:
          schema: { $ref: '#/components/schemas/Clip' }
    Exercise:
      description: The exercise, with every default
      content:
        application/json:
          schema: { $ref: '#/components/schemas/Exercise' }
    Attempt:
      description: The attempt
      content:
        application/json:
          schema: { $ref: '#/components/schemas/Attempt' }
    Attempts:
      description: A page. CSV and xAPI hold only results, and with no `limit` all that match
      headers:
        Next-Cursor: { description: The `next` of a page of CSV or xAPI, schema: { type: string } }
      content:
        application/json:
          schema:
            oneOf:
              - $ref: '#/components/schemas/Page'
                properties:
                  items: { type: array, items: { $ref: '#/components/schemas/Attempt' } }
              - { type: array, items: { type: object }, description: xAPI statements }
        text/csv: {}
    Tissue:
      description: Its figures
      content:
        application/json:
          schema: { $ref: '#/components/schemas/Tissue' }
    Node:
      description: The node
      content:
        application/json:
          schema: { $ref: '#/components/schemas/Node' }
    Health:
      description: The server's state
      content:
        application/json:
          schema: { $ref: '#/components/schemas/Health' }

  schemas:
    Vector: { type: array, items: { type: number }, minItems: 3, maxItems: 3 }
    Rotation: { type: array, items: { type: number }, minItems: 4, maxItems: 4, description: A quaternion }
    Pair: { type: array, items: { type: number }, minItems: 2, maxItems: 2 }
    Points: { type: array, items: { $ref: '#/components/schemas/Vector' } }
    Integers: { type: array, items: { type: integer } }
    Share: { type: number, minimum: 0, maximum: 1 }
    Time: { type: string, format: date-time }
    Role: { enum: [visitor, editor, owner] }
    Source: { enum: [avatar, scout, pedestrian, body, device] }
    Unit: { enum: [m, cm, mm, in, ft] }
    Up: { enum: ['y', 'z'] }
    DeviceKind: { enum: [stylus, instrument, detector, pointer] }
    Strength: { type: [number, boolean], minimum: 0, maximum: 1, description: True is 1 }
    ExerciseKind: { enum: [trace, transfer, sweep, palpation] }
    Level: { type: integer, minimum: 1, maximum: 5 }
    Metal: { enum: [high, low, clutter], description: The first two are mines }
    TraineeKey: { type: string, minLength: 16, maxLength: 128, description: A random secret that stands for a person }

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
        patient: { $ref: '#/components/schemas/Patient' }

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
          enum: [static, kinematic, dynamic, soft]
          default: static
          description: >
            Only a dynamic object takes the fields from `mass` to `joint`, and only a soft one `material` and
            `pinned`. A soft object's placement is that of its rest shape, and its `collider` is `none`.
        mass: { type: [number, 'null'], minimum: 0.000001, description: From the volume if absent or null }
        friction: { type: number, minimum: 0, maximum: 100, default: 0.6 }
        restitution: { type: number, minimum: 0, maximum: 1, default: 0 }
        velocity: { $ref: '#/components/schemas/Vector', default: [0, 0, 0] }
        spin: { $ref: '#/components/schemas/Vector', default: [0, 0, 0], description: Radians a second }
        sleep: { type: boolean, default: true, description: Whether it may sleep }
        joint: { $ref: '#/components/schemas/Joint' }
        material: { $ref: '#/components/schemas/Material' }
        pinned:
          oneOf: [$ref: '#/components/schemas/Region', type: 'null']
          description: In world axes; the tissue within it stays still
        pose:
          oneOf: [$ref: '#/components/schemas/BonePose', type: 'null']
          description: Of a patient. It replaces the whole pose; null or an empty one is rest
        relax: { type: boolean, description: Restores a patient's volume; the edit is answered after that }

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
        tissue:
          type: object
          description: Of a soft object
          required: [levels, held, resets]
          properties:
            levels: { $ref: '#/components/schemas/Integers', description: Tetrahedra in each; the coarsest is first }
            held: { type: boolean, description: Whether any of it is pinned }
            resets: { type: integer }
        tissue_error: { type: string, description: Why it was put back to rest }
        relaxed: { type: boolean, description: Of a patient; whether the solve is done }
        relax_progress: { $ref: '#/components/schemas/Share', description: While the solve runs }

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
        who: { type: string, description: 'The id of the avatar, body or pedestrian' }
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

    CrowdFields:
      type: object
      properties:
        count: { type: integer, maximum: 1000000, description: Needed unless endless; over 100000 needs a `rate` }
        from: { $ref: '#/components/schemas/Region', description: They start on the floors within it }
        to: { $ref: '#/components/schemas/Region', description: They leave on reaching it }
        speed:
          type: object
          description: Free speeds. With `mean` alone, everyone has it
          properties:
            mean: { type: number, minimum: 0.1, maximum: 5 }
            sd: { type: number, minimum: 0, maximum: 5 }
        rate: { type: number, minimum: 0, default: 0, description: People a second; 0 is all at once }
        group_size: { type: integer, minimum: 1, maximum: 16, default: 1 }
        seed: { type: integer, default: 1 }
        name: { type: string, maxLength: 64, default: Crowd }
        endless: { type: boolean, default: false, description: Takes a `rate` and no `count` }

    Crowd:
      $ref: '#/components/schemas/CrowdFields'
      required:
        [id, count, waiting, walking, arrived, stranded, seconds, truncated, from, to, speed, rate, group_size, seed,
         name, endless, cut_off]
      properties:
        id: { type: string }
        waiting: { type: integer }
        walking: { type: integer }
        arrived: { type: integer }
        stranded: { type: integer, description: Those of `walking` who have no way to the goal }
        cut_off: { type: number, description: The share of the floor in `from` that had no way to the goal }
        seconds: { type: number, description: Simulated so far; in the end the time that it took }
        truncated: { type: boolean, description: Whether its trajectories end early for lack of room }

    EmptyingPoint:
      type: object
      required: [seconds, walking, arrived]
      properties:
        seconds: { type: number }
        walking: { type: integer }
        arrived: { type: integer }

    Density:
      type: object
      required: [cell, seconds, cells]
      properties:
        cell: { type: number }
        seconds: { type: number }
        cells:
          type: array
          items:
            type: object
            required: [position, mean, peak]
            properties:
              position: { $ref: '#/components/schemas/Vector' }
              mean: { type: number }
              peak: { type: number, description: The mean of the worst five seconds }

    Flow:
      type: object
      required: [people, forward, backward, seconds, width, flow, specific_flow]
      properties:
        people: { type: integer }
        forward: { type: integer, description: With `from` on their left }
        backward: { type: integer }
        seconds: { type: number, description: From the first crossing to the last }
        width: { type: number }
        flow: { type: number, description: People a second }
        specific_flow: { type: number, description: The same for each metre }

    Clip:
      type: object
      required: [id, name, active, frames, frame_time, joints, walk, warnings]
      properties:
        id: { type: string }
        name: { type: string }
        active: { type: boolean, description: Whether it drives the figures }
        frames: { type: integer }
        frame_time: { type: number }
        joints: { type: integer, description: End sites too }
        walk:
          type: [object, 'null']
          description: Null if it is no walk; `warnings` then says why
          required: [stride, seconds, speed, scale, heading, first_frame, last_frame]
          properties:
            stride: { type: number, description: The length of two steps }
            seconds: { type: number }
            speed: { type: number }
            scale: { type: number, description: Metres in a unit of the file }
            heading: { type: number, description: The yaw walked along }
            first_frame: { type: integer }
            last_frame: { type: integer }
        warnings: { type: array, items: { type: string } }

    Limbs:
      type: object
      propertyNames: { enum: [hip, knee, ankle, toe, shoulder, elbow, wrist] }
      additionalProperties: { type: integer }

    Motion:
      type: object
      required: [joints, landmarks, up, frame_time, first, total, frames]
      properties:
        joints:
          type: array
          items:
            type: object
            required: [name, parent, offset, end]
            properties:
              name: { type: string }
              parent: { type: integer, description: An earlier joint's index; -1 for the root }
              offset: { $ref: '#/components/schemas/Vector' }
              end: { type: boolean }
        landmarks:
          type: [object, 'null']
          description: Indices of joints, or -1
          required: [pelvis, chest, head, left, right]
          properties:
            pelvis: { type: integer }
            chest: { type: integer }
            head: { type: integer }
            left: { $ref: '#/components/schemas/Limbs' }
            right: { $ref: '#/components/schemas/Limbs' }
        up: { enum: [x, 'y', z] }
        frame_time: { type: number }
        first: { type: integer, description: Where in the clip `frames` starts }
        total: { type: integer }
        frames:
          type: array
          items:
            type: object
            required: [position, rotations]
            properties:
              position: { $ref: '#/components/schemas/Vector', description: The root's }
              rotations:
                type: array
                items: { $ref: '#/components/schemas/Rotation' }
                description: Each joint's, relative to its parent

    Example:
      type: object
      required: [id, kind, name, description]
      properties:
        id: { type: string }
        kind: { $ref: '#/components/schemas/ExerciseKind' }
        name: { type: string }
        description: { type: string }

    Aids:
      type: object
      propertyNames: { enum: [wall, guidance, inertia, viscosity, tremor] }
      additionalProperties: { $ref: '#/components/schemas/Strength' }

    NewExercise:
      type: object
      anyOf: [required: [kind], required: [example]]
      oneOf:
        - $ref: '#/components/schemas/TraceFields'
        - $ref: '#/components/schemas/TransferFields'
        - $ref: '#/components/schemas/SweepFields'
        - $ref: '#/components/schemas/PalpationFields'
      properties:
        name: { type: string, minLength: 1, maxLength: 100 }
        level: { $ref: '#/components/schemas/Level', description: Sets defaults. 1 for an example and else 3 }
        aids: { $ref: '#/components/schemas/Aids' }
        par: { type: number, minimum: 0.1, maximum: 1800, description: The seconds that count as a usual pace }
        limit: { type: number, minimum: 0.1, maximum: 1800, default: 600, description: Ends a live attempt }
        pass:
          type: object
          description: A mark for each measure of its score, by name; null for none
          additionalProperties: { type: [number, 'null'], minimum: 0 }

    TraceFields:
      description: Without an example, it needs `path`, `width` and `tolerance`
      properties:
        kind: { const: trace }
        example: { enum: [maze, loops, labyrinth] }
        origin: { $ref: '#/components/schemas/Vector', default: [0, 1.4, 0], description: Places an example }
        path: { $ref: '#/components/schemas/Points', minItems: 2, maxItems: 8192 }
        width: { type: number, description: The corridor's full width }
        tolerance: { type: number, description: The distance from the path that counts as on it }

    TransferFields:
      properties:
        kind: { const: transfer }
        example: { enum: [pegs, handover] }
        origin: { $ref: '#/components/schemas/Vector', default: [0, 1, 0] }
        pieces: { type: integer, minimum: 1, maximum: 6 }
        handover: { type: boolean, default: false, description: Both graspers must hold each ring }

    SweepFields:
      properties:
        kind: { const: sweep }
        example: { const: lane }
        origin: { $ref: '#/components/schemas/Vector', default: [0, 0, 0], description: The lane's middle }
        size: { $ref: '#/components/schemas/Pair', default: [1.5, 1.5], description: Along X and Z }
        head: { type: number, minimum: 0.02, maximum: 0.3, default: 0.1, description: The detector's radius }
        height: { $ref: '#/components/schemas/Pair', default: [0.01, 0.08], description: Lowest and highest }
        speed: { type: number, minimum: 0.01, maximum: 10, default: 0.8, description: The top speed }
        radius: { type: number, minimum: 0.01, maximum: 1, default: 0.1, description: How near a mark must be }
        colour: { type: boolean, description: Whether signals have one }
        sound: { $ref: '#/components/schemas/Sound' }
        targets:
          type: array
          maxItems: 64
          items: { $ref: '#/components/schemas/Target' }
          description: Shown only to owners. If absent, `mines` and `clutter` are buried at random
        mines: { type: integer, minimum: 0 }
        clutter: { type: integer, minimum: 0 }
        seed: { type: integer, minimum: 0, maximum: 4294967295, writeOnly: true }
        shuffle: { type: boolean, description: New places for each live attempt; true unless `targets` is given }

    PalpationFields:
      properties:
        kind: { const: palpation }
        example: { const: lump }
        object: { type: [string, 'null'], description: A soft object; by default the first. Null in an example }
        radius: { type: number, minimum: 0.001, maximum: 10, description: The lump's }
        stiffness: { type: number, minimum: 1, maximum: 20, description: Times the organ's }
        lump: { $ref: '#/components/schemas/Vector', description: Its centre at rest. Shown only to owners }
        seed: { type: integer, minimum: 0, maximum: 4294967295, writeOnly: true }
        shuffle: { type: boolean, description: A new place for each start; true unless `lump` is given }

    Exercise:
      $ref: '#/components/schemas/NewExercise'
      required: [id, kind, name, level, created, device, par, limit, aids, pass]
      properties:
        id: { type: string }
        created: { $ref: '#/components/schemas/Time' }
        device: { $ref: '#/components/schemas/DeviceKind', description: The tool to hold }
        board: { $ref: '#/components/schemas/Board' }

    Board:
      type: object
      description: What a client draws of a transfer, in world axes
      required: [size, pegs, peg_radius, peg_height, piece, starts, ports, tips, reach, cone, grasp, camera]
      properties:
        size: { $ref: '#/components/schemas/Pair' }
        pegs:
          type: array
          items:
            type: object
            properties:
              position: { $ref: '#/components/schemas/Vector' }
              goal: { type: boolean }
        peg_radius: { type: number }
        peg_height: { type: number }
        piece:
          type: object
          description: A hexagonal ring; `inner` and `outer` are apothems
          properties:
            inner: { type: number }
            outer: { type: number }
            height: { type: number }
        starts: { $ref: '#/components/schemas/Points', description: Of the rings }
        ports: { $ref: '#/components/schemas/Points', description: Where each grasper pivots }
        tips: { $ref: '#/components/schemas/Points', description: Where each grasper starts }
        reach: { $ref: '#/components/schemas/Pair', description: The least and most insertion }
        cone: { type: number, description: A shaft's widest angle from the board's middle }
        grasp: { type: number, description: How near a ring the jaws must close }
        camera:
          type: object
          properties:
            position: { $ref: '#/components/schemas/Vector' }
            target: { $ref: '#/components/schemas/Vector' }
            fov: { type: number }

    Target:
      type: object
      required: [position]
      properties:
        kind: { enum: [high, low, clutter, lump], default: high, description: A lump is only in a replay }
        position: { $ref: '#/components/schemas/Vector' }
        radius: { type: number, readOnly: true }

    Sound:
      type: object
      description: >
        By kind of target. With s = exp(-(distance / reach)² - height / fade), the volume is gain × s and the pitch
        is base + rise × s, in Hz.
      propertyNames: { $ref: '#/components/schemas/Metal' }
      additionalProperties:
        type: object
        propertyNames: { enum: [gain, reach, fade, base, rise] }
        additionalProperties: { type: number }

    Measurement:
      type: object
      required: [kind, distance, height, volume, pitch]
      properties:
        kind: { $ref: '#/components/schemas/Metal' }
        distance: { type: number, minimum: 0, maximum: 5, description: From the target on the level }
        height: { type: number, minimum: 0, maximum: 5 }
        volume: { $ref: '#/components/schemas/Share' }
        pitch: { type: number, minimum: 0, maximum: 20000 }

    SoundFit:
      type: object
      required: [sound, errors]
      properties:
        sound: { $ref: '#/components/schemas/Sound' }
        errors:
          type: object
          description: Root mean squares, for each kind that was measured
          propertyNames: { $ref: '#/components/schemas/Metal' }
          additionalProperties:
            type: object
            required: [volume, pitch, count]
            properties:
              volume: { type: number }
              pitch: { type: number }
              count: { type: integer }

    Sample:
      type: array
      items: { type: number }
      minItems: 4
      maxItems: 9
      description: t, x, y and z, and then as many as are needed of buttons, hand, roll, force and seq

    Marks:
      type: array
      items: { type: array, items: { type: number }, minItems: 4, maxItems: 4 }
      description: Each is t, x, y and z

    Score:
      type: object
      description: >
        A trace has `inside`, `on_path` and `completion`; a transfer `completion` to `smoothness`; a sweep `coverage`
        to `false_alarms`; a palpation `distance` and `peak_force`. Until a sweep ends, only owners get `finds` and
        `false_alarms`.
      required: [seconds]
      properties:
        seconds: { type: number }
        inside: { $ref: '#/components/schemas/Share' }
        on_path: { $ref: '#/components/schemas/Share' }
        completion: { $ref: '#/components/schemas/Share' }
        path_length: { type: number }
        drops: { type: integer }
        smoothness: { $ref: '#/components/schemas/Share' }
        coverage: { $ref: '#/components/schemas/Share' }
        height: { $ref: '#/components/schemas/Share' }
        speed: { $ref: '#/components/schemas/Share' }
        finds: { type: integer }
        mines: { type: integer }
        false_alarms: { type: integer }
        distance: { type: [number, 'null'], description: From the mark to the lump; null with no mark }
        peak_force: { type: number }

    NextLevel:
      type: object
      required: [level, advice, change]
      properties:
        level: { $ref: '#/components/schemas/Level' }
        advice: { enum: [easier, same, harder] }
        change: { type: number, minimum: -1, maximum: 1 }

    AttemptSummary:
      type: object
      required: [id, exercise, person, name, state, score]
      properties:
        id: { type: string }
        exercise: { type: string }
        person: { type: string }
        name: { type: string, description: The person's }
        state: { enum: [waiting, running, away, done] }
        score: { $ref: '#/components/schemas/Score' }

    Attempt:
      $ref: '#/components/schemas/AttemptSummary'
      description: The members from `accuracy` on mean something once it is done
      required: [kind, level, live, started, samples, lead_in, accuracy, passed, reasons, next]
      properties:
        ending: { enum: [finished, stopped, limit, abandoned] }
        kind: { $ref: '#/components/schemas/ExerciseKind' }
        level: { $ref: '#/components/schemas/Level' }
        live: { type: boolean, description: False for a recording }
        started: { $ref: '#/components/schemas/Time' }
        samples: { type: integer }
        lead_in: { type: integer, description: Samples before a live trace began; kept but not scored }
        accuracy: { $ref: '#/components/schemas/Share' }
        passed: { type: boolean }
        reasons: { type: array, items: { type: string }, description: Sentences on the marks that it missed }
        next: { $ref: '#/components/schemas/NextLevel' }

    AttemptScene:
      type: object
      required: [tools]
      properties:
        tools:
          type: array
          items:
            type: object
            required: [hand, position, roll, buttons]
            properties:
              hand: { enum: [0, 1] }
              position: { $ref: '#/components/schemas/Vector' }
              roll: { type: number }
              buttons: { type: integer }
        pieces:
          type: array
          description: A transfer's rings
          items:
            $ref: '#/components/schemas/Pose'
            required: [position, rotation, held, hand, placed]
            properties:
              held: { type: boolean }
              hand: { enum: [0, 1, null] }
              placed: { type: boolean }

    Replay:
      type: object
      required: [attempt, exercise, seconds, samples, marks]
      properties:
        attempt: { $ref: '#/components/schemas/Attempt' }
        exercise: { $ref: '#/components/schemas/Exercise' }
        seconds: { type: number }
        samples: { type: array, items: { $ref: '#/components/schemas/Sample' } }
        marks: { $ref: '#/components/schemas/Marks' }
        frames:
          type: array
          description: Of a transfer
          items:
            $ref: '#/components/schemas/AttemptScene'
            required: [t]
            properties:
              t: { type: number }
        targets: { type: array, items: { $ref: '#/components/schemas/Target' }, description: For owners }

    Trainees:
      type: object
      properties:
        people:
          description: By default the caller. Only an owner may name others
          oneOf:
            - { type: array, maxItems: 256, items: { type: string }, description: Ids of people or avatars }
            - { const: all, description: Everyone present; to start that leaves out owners }

    Trainee:
      type: object
      required: [id, name, avatar, role, attempt, attempts, passed, last]
      properties:
        id: { type: string }
        name: { type: string }
        avatar: { type: [string, 'null'], description: Null if they are not here }
        role: { oneOf: [$ref: '#/components/schemas/Role', type: 'null'] }
        attempt: { type: [string, 'null'], description: The one under way }
        attempts: { type: integer }
        passed: { type: integer }
        last: { type: [string, 'null'], format: date-time }

    ExerciseProgress:
      type: object
      required: [exercise, attempts, passed, best, latest, next]
      properties:
        exercise: { type: string }
        attempts: { type: integer }
        passed: { type: integer }
        best: { $ref: '#/components/schemas/Share', description: Accuracy }
        latest: { $ref: '#/components/schemas/Share', description: Accuracy }
        next: { $ref: '#/components/schemas/NextLevel' }

    Material:
      type: object
      description: An edit merges into it, and starts the object again from rest
      properties:
        model: { enum: [stvk, neo-hookean, mooney-rivlin], default: neo-hookean }
        young: { type: number, minimum: 1, maximum: 10000000000, default: 5000, description: Pascals }
        poisson: { type: number, minimum: 0, maximum: 0.499, default: 0.45 }
        density: { type: number, minimum: 0.1, maximum: 100000, default: 1000 }
        damping:
          { type: [number, 'null'], minimum: 0, maximum: 1000, default: 0.8, description: The slowest mode's ratio }

    Surface:
      type: object
      required: [positions, indices]
      properties:
        positions: { type: array, items: { type: number }, description: Three for each vertex }
        indices: { $ref: '#/components/schemas/Integers', description: Three for each triangle }

    Tissue:
      type: object
      required: [asleep, resets, volume, rest_volume, centre, load, levels, active_tetrahedra]
      properties:
        asleep: { type: boolean }
        resets: { type: integer }
        volume: { type: number }
        rest_volume: { type: number }
        centre: { $ref: '#/components/schemas/Vector', description: Of its present bounds }
        load: { type: number, description: The share of one core that it takes }
        active_tetrahedra: { type: integer }
        levels:
          type: array
          description: The coarsest is first
          items:
            type: object
            required: [tetrahedra, spacing, active_tetrahedra, active_points, ghost_points, time_step]
            properties:
              tetrahedra: { type: integer }
              spacing: { type: number }
              active_tetrahedra: { type: integer }
              active_points: { type: integer }
              ghost_points: { type: integer }
              time_step: { type: number }

    TissueLayout:
      $ref: '#/components/schemas/Surface'
      description: The surface at rest, and the lattice whose streamed points move it
      required: [layout, levels, quanta, roots, parents, origin, spacing, axes, cells, vertex_cells]
      properties:
        layout: { type: integer, description: Changes when the object is meshed again }
        levels: { type: integer }
        quanta:
          type: array
          items: { type: number }
          description: The unit of each of a point's channels, which are its move along X, Y and Z, strain and level
        roots: { type: integer, description: How many points come first and have no parents }
        parents: { $ref: '#/components/schemas/Integers', description: Two for each later point }
        origin: { $ref: '#/components/schemas/Vector', description: The lattice's corner }
        spacing: { $ref: '#/components/schemas/Vector', description: The sides of its finest cells }
        axes: { $ref: '#/components/schemas/Points' }
        pinned: { $ref: '#/components/schemas/Region' }
        cells: { $ref: '#/components/schemas/Integers', description: For each its 3 coordinates and 8 points }
        vertex_cells: { $ref: '#/components/schemas/Integers', description: The cell of each vertex }

    Patient:
      type: object
      description: Present if the asset is one
      required: [tetrahedra, nodes, spacing, volume, bones, tissues]
      properties:
        tetrahedra: { type: integer }
        nodes: { type: integer }
        spacing: { type: number }
        volume: { type: number }
        bones:
          type: array
          items:
            type: object
            required: [name, parent, joint]
            properties:
              name: { type: string }
              parent: { type: [string, 'null'] }
              joint: { $ref: '#/components/schemas/Vector' }
        tissues:
          type: array
          description: The skin is first
          items:
            type: object
            required: [name, kind, vertices, triangles]
            properties:
              name: { type: string }
              kind: { enum: [skin, organ, bone] }
              vertices: { type: integer }
              triangles: { type: integer }

    BonePose:
      type: object
      description: By bone, a rotation about its joint, relative to its parent, in the rest pose's axes
      additionalProperties: { $ref: '#/components/schemas/Rotation' }

    SavedPoseFields:
      type: object
      properties:
        name: { type: string, minLength: 1, maxLength: 100 }
        pose: { $ref: '#/components/schemas/BonePose' }
        asset: { type: string, description: The patient that it was made for }

    SavedPose:
      allOf: [$ref: '#/components/schemas/Stamp', $ref: '#/components/schemas/SavedPoseFields']
      required: [name, pose]

    Node:
      type: object
      required: [version, advertise, draining, worlds]
      properties:
        version: { type: string }
        advertise: { type: [string, 'null'], description: How the other nodes reach it }
        draining: { type: boolean }
        worlds: { type: array, items: { type: string }, description: Those that it has; none outside a cluster }

    Health:
      type: object
      required: [status]
      properties:
        status:
          enum: [ok, degraded, draining, disconnected]
          description: A `degraded` server cannot save some world; a `disconnected` one has lost NATS
